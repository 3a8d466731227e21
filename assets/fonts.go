// Package assets holds the files that are built into the program: fonts, the icon and the lessons.
package assets

import (
	"codeberg.org/go-fonts/dejavu/dejavusans"
	"codeberg.org/go-fonts/dejavu/dejavusansbold"
	"codeberg.org/go-fonts/dejavu/dejavusansmono"
	"codeberg.org/go-fonts/dejavu/dejavusansoblique"
)

// The DejaVu fonts, as TrueType files. They cover Greek, kets and subscripts.
var (
	Sans       = dejavusans.TTF
	SansBold   = dejavusansbold.TTF
	SansItalic = dejavusansoblique.TTF
	Mono       = dejavusansmono.TTF
)
