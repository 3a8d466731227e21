package ui

import (
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// sliderSteps is the number of steps from one end of a slider to the other.
const sliderSteps = 1000

// slider is a slider from 0 to 1 that tells the user's moves from being set.
type slider struct {
	widget.Slider
	onMoved         func(fraction float64)
	onReleased      func()
	setting, moving bool
}

func newSlider(moved func(fraction float64)) *slider {
	s := &slider{onMoved: moved}
	s.Max, s.Step = 1, 1.0/sliderSteps
	s.OnChanged = func(fraction float64) {
		if !s.setting {
			s.moving = true
			s.onMoved(min(fraction, 1))
			s.moving = false
		}
	}
	s.OnChangeEnded = func(float64) {
		if !s.setting && s.onReleased != nil {
			s.onReleased()
		}
	}
	s.ExtendBaseWidget(s)
	return s
}

func (s *slider) CreateRenderer() fyne.WidgetRenderer {
	r := tintedRenderer{s.Slider.CreateRenderer(), s}
	r.Refresh()
	return r
}

// tintedRenderer gives a slider the accent colour, and a track that shows on any background.
type tintedRenderer struct {
	fyne.WidgetRenderer
	slider *slider
}

func (r tintedRenderer) Refresh() {
	r.WidgetRenderer.Refresh()
	if r.slider.Disabled() {
		return
	}
	tints := []fyne.ThemeColorName{theme.ColorNameInputBorder, theme.ColorNamePrimary, theme.ColorNamePrimary}
	for k, part := range r.Objects()[:len(tints)] { // the track, its filled part and the knob
		switch part := part.(type) {
		case *canvas.Rectangle:
			part.FillColor, part.CornerRadius = theme.Color(tints[k]), 1
		case *canvas.Circle:
			part.FillColor = theme.Color(tints[k])
		}
	}
}

// set moves the knob without calling onMoved.
func (s *slider) set(fraction float64) {
	s.setting = true
	s.SetValue(fraction)
	s.setting = false
}

// playSlider is a slider with a button that runs it to its end.
type playSlider struct {
	*slider
	button *widget.Button
	// period is the time from one end to the other.
	period    time.Duration
	moved     func(fraction float64)
	animation *fyne.Animation // nil while at rest
}

func newPlaySlider(period time.Duration, moved func(fraction float64)) *playSlider {
	s := &playSlider{period: period, moved: moved}
	s.slider = newSlider(func(fraction float64) {
		s.pause()
		moved(fraction)
	})
	s.button = flatButton("", theme.MediaPlayIcon(), s.onPlay)
	return s
}

// onPlay starts the run or pauses it. From the end it starts again at the beginning.
func (s *playSlider) onPlay() {
	if s.animation != nil {
		s.pause()
		return
	}
	from := s.Value
	if from > 0.99 {
		from = 0
	}
	s.animation = fyne.NewAnimation(time.Duration((1-from)*float64(s.period)), func(done float32) {
		fraction := from + (1-from)*float64(done)
		if done == 1 {
			fraction = 1
			s.pause()
		}
		s.set(fraction)
		s.moved(fraction)
	})
	s.animation.Curve = fyne.AnimationLinear
	s.button.SetIcon(theme.MediaPauseIcon())
	s.animation.Start()
}

func (s *playSlider) pause() {
	if s.animation != nil {
		s.animation.Stop()
		s.animation = nil
		s.button.SetIcon(theme.MediaPlayIcon())
	}
}
