// Package locale keeps Fyne from printing an error about the locale C.UTF-8, which
// it would do while it is initialised, and so at the start of every command.
//
// Go initialises packages in the order of their paths, as far as their imports allow. This one
// runs before Fyne's lang package, which waits for text/template, as long as it imports only os.
package locale

import "os"

func init() {
	for _, name := range []string{"LC_ALL", "LC_MESSAGES", "LANG"} {
		if locale := os.Getenv(name); len(locale) > 1 && locale[:2] == "C." && os.Getenv("LANGUAGE") == "" {
			_ = os.Setenv("LANGUAGE", "en") // at worst, Fyne prints its error
		}
	}
}
