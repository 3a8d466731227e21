// Package about holds the program's version and the licences of what it is built from.
package about

// Version must match FyneApp.toml, from which the packages take theirs.
const Version = "1.0.0"
