//go:build cgo || ci

package ui

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/app"

	"qocdesk/internal/workbench"
)

// Run opens the window and returns when it is closed. The file is a problem file,
// a result file or example:NAME; if it is empty, the window shows the default example.
func Run(file string) error {
	bench, err := workbench.Start(file, fyne.Do)
	if err != nil {
		return err
	}
	defer bench.Close()

	app.SetMetadata(fyne.AppMetadata{ID: appID, Name: appName, Migrations: map[string]bool{"fyneDo": true}})
	application := stillApp{app.NewWithID(appID)}
	fyne.SetCurrentApp(application)
	d := newDesk(application, bench, workbench.ConfigDir(), fyne.Do)
	application.Lifecycle().SetOnStarted(func() { fyne.Do(d.offerRecovery) })
	d.window.ShowAndRun()
	return nil
}

// stillApp turns off Fyne's decorative animations. The fading of the text cursor
// alone would repaint the whole window many times a second while nothing happens.
type stillApp struct{ fyne.App }

func (a stillApp) Settings() fyne.Settings { return stillSettings{a.App.Settings()} }

type stillSettings struct{ fyne.Settings }

func (stillSettings) ShowAnimations() bool { return false }
