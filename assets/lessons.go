package assets

import "embed"

// Lessons holds the built-in lessons, as lessons/*.toml in their order.
//
//go:embed lessons/*.toml
var Lessons embed.FS
