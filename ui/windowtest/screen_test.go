//go:build window

// Package windowtest drives the real program on a virtual display, with the mouse and the keyboard.
// It needs Xvfb and xdotool, and runs with: go test -tags window ./ui/windowtest
package windowtest

import (
	"bufio"
	"encoding/binary"
	"image"
	"image/color"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"
)

const (
	screenWidth, screenHeight = 1280, 720
	// patience bounds every wait. It only keeps a broken test from hanging.
	patience = 2 * time.Minute
)

// screen is a virtual display, and a fresh home folder for the program on it.
type screen struct {
	t       testing.TB
	dir     string
	display string
	program string
}

func newScreen(t testing.TB) *screen {
	t.Helper()
	s := &screen{t: t, dir: t.TempDir()}
	s.program = filepath.Join(s.dir, "qocdesk")
	if output, err := exec.Command("go", "build", "-o", s.program, "qocdesk/cmd/qocdesk").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	size := strconv.Itoa(screenWidth) + "x" + strconv.Itoa(screenHeight) + "x24"
	server := exec.Command("Xvfb", "-displayfd", "1", "-noreset", "-screen", "0", size, "-fbdir", s.dir)
	output, err := server.StdoutPipe()
	s.must(err)
	s.must(server.Start())
	t.Cleanup(func() { end(server) })
	number, err := bufio.NewReader(output).ReadString('\n')
	s.must(err)
	s.display = ":" + strings.TrimSpace(number)
	return s
}

func (s *screen) must(err error) {
	s.t.Helper()
	if err != nil {
		s.t.Fatal(err)
	}
}

func end(process *exec.Cmd) {
	_ = process.Process.Signal(os.Interrupt) // it may have ended already
	_ = process.Wait()
}

func (s *screen) command(name string, args ...string) *exec.Cmd {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = s.dir, os.Stderr
	cmd.Env = append(os.Environ(), "DISPLAY="+s.display, "XDG_CONFIG_HOME="+s.dir, "FYNE_SCALE=1", "FYNE_THEME=light")
	return cmd
}

// start runs the program. Its window covers the screen.
func (s *screen) start() *exec.Cmd {
	program := s.command(s.program)
	s.must(program.Start())
	s.t.Cleanup(func() { end(program) })
	return program
}

func (s *screen) xdotool(args ...string) string {
	s.t.Helper()
	output, err := s.command("xdotool", args...).Output()
	s.must(err)
	return strings.TrimSpace(string(output))
}

func (s *screen) click(at image.Point) {
	s.xdotool("mousemove", strconv.Itoa(at.X), strconv.Itoa(at.Y), "sleep", "0.2", "click", "1")
}

func (s *screen) waitFor(what string, done func() bool) {
	s.t.Helper()
	for deadline := time.Now().Add(patience); !done(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			s.t.Fatalf("waited in vain for %s", what)
		}
	}
}

// count returns the number of pixels in an area that are near a colour. Xvfb keeps the screen
// in an XWD file: a header, a table of colours, and then rows of blue, green, red and a spare byte.
func (s *screen) count(area image.Rectangle, want color.RGBA) int {
	file, err := os.Open(filepath.Join(s.dir, "Xvfb_screen0"))
	s.must(err)
	defer file.Close()
	var header [25]uint32
	s.must(binary.Read(file, binary.BigEndian, &header))
	first, stride := int(header[0]+12*header[19]), int(header[12])
	near := func(a, b uint8) bool { return max(a, b)-min(a, b) < 40 }
	found, row := 0, make([]byte, 4*area.Dx())
	for y := area.Min.Y; y < area.Max.Y; y++ {
		_, err := file.ReadAt(row, int64(first+y*stride+4*area.Min.X))
		s.must(err)
		for x := 0; x < len(row); x += 4 {
			if near(row[x+2], want.R) && near(row[x+1], want.G) && near(row[x], want.B) {
				found++
			}
		}
	}
	return found
}

// solved reports that the status bar starts with a green tick.
func (s *screen) solved() bool {
	return s.count(image.Rect(4, screenHeight-28, 36, screenHeight), color.RGBA{R: 0x0a, G: 0x7d, B: 0x55}) > 0
}
