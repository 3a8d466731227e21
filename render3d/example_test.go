package render3d_test

import (
	"fmt"
	"image"
	"image/color"
	"log"
	"math"
	"strings"

	"gonum.org/v1/gonum/spatial/r3"

	"qocdesk/render3d"
)

// Draw a quarter turn from the north pole to the x axis.
func ExampleRenderer_Draw() {
	path := render3d.Curve{Color: color.NRGBA{R: 213, G: 94, A: 255}, Width: 4, Halo: true}
	for i := range 51 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 100)
		path.Points = append(path.Points, r3.Vec{X: sin, Z: cos})
	}
	scene := &render3d.Scene{Axes: [3][2]string{{"x"}, {"y"}, {"|0⟩", "|1⟩"}}, Curves: []render3d.Curve{path}}

	var renderer render3d.Renderer
	var camera render3d.Camera
	size := image.Pt(400, 400)
	picture := renderer.Draw(scene, camera, size, 1)

	at, _ := camera.Project(path.Points[25], size)
	fmt.Println(picture.At(int(at.X), int(at.Y)))
	// Output: {213 94 0 255}
}

// Colour the northern hemisphere, and write a flat map of it as SVG.
func ExampleScene_WriteSVG() {
	scene := &render3d.Scene{Title: "z > 0", Surface: render3d.NewSurface(64, func(p r3.Vec) color.NRGBA {
		return color.NRGBA{B: 178, A: uint8(255 * max(p.Z, 0))}
	})}
	var file strings.Builder
	if err := scene.WriteSVG(&file, render3d.Camera{}.Flattened(true), image.Pt(600, 320), 1); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(file.String(), "<title>z &gt; 0</title>"))
	// Output: true
}

// Find the point of the sphere under the pointer.
func ExampleCamera_Pick() {
	camera, size := render3d.LookFrom(0, math.Pi/6), image.Pt(400, 400)
	centre, _ := camera.Project(r3.Vec{}, size)
	point, onSphere := camera.Pick(centre, size)
	fmt.Printf("x = %.3f, z = %.3f, %v\n", point.X, point.Z, onSphere)
	// Output: x = 0.866, z = 0.500, true
}
