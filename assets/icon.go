package assets

import _ "embed"

// Icon is the program's icon, a PNG of 256×256 pixels: a bang and a singular arc on the Bloch sphere.
//
//go:embed icon.png
var Icon []byte
