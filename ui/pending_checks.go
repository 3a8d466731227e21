package ui

// addExplorer adds the explorer's page, layers, plots and gestures. All panels exist when it is called.
func (d *desk) addExplorer() {}
