package study

import (
	_ "embed"
	"html/template"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/gmplsd/gmplsd/internal/textfile"
)

// SVGStart is how every plot of WriteSVG begins.
const SVGStart = `<svg class="gmplslab-study"`

//go:embed plot.svg.tmpl
var plotText string

var plotTemplate = template.Must(template.New("plot").Parse(plotText))

// frame is the part of the picture that lies between the axes.
type frame struct{ Left, Right, Top, Bottom float64 }

type plot struct {
	frame
	Network        string
	Loads, Decades []tick
	Curves         []curve
}

type tick struct {
	At    float64
	Label string
}

type curve struct {
	Policy  Policy
	Colour  string
	Dashed  bool
	LegendX float64
	Marks   []mark
}

type mark struct {
	X, Y, Low, High float64
	// Measured is false where nothing was blocked, and only High is known.
	Measured bool
}

// Capped reports whether the mark's bar ends within the frame. One that runs off
// the scale is left open.
func (f frame) Capped(m mark) bool { return m.Low < f.Bottom }

// WriteSVG plots blocking against load, on a logarithmic scale.
func (r *Result) WriteSVG(w io.Writer, network string) error {
	p := plot{frame: frame{Left: 80, Right: 690, Top: 70, Bottom: 390}, Network: textfile.Printable(network)}
	x, y := p.scaleLoads(r.Points), p.scaleBlocking(r.Points)
	for i, policy := range Policies() {
		// The colours stay apart for the colour-blind, and the dashes in print.
		c := curve{Policy: policy, Colour: [...]string{"#d55e00", "#0072b2"}[i], Dashed: i == 0, LegendX: p.Left + 130*float64(len(p.Curves))}
		for _, point := range r.Points {
			if point.Policy == policy {
				c.Marks = append(c.Marks, mark{x(float64(point.Load)), y(point.Blocking()), y(point.Low), y(point.High), point.Blocked > 0})
			}
		}
		if len(c.Marks) > 0 {
			p.Curves = append(p.Curves, c)
		}
	}
	return plotTemplate.Execute(w, p)
}

// scaleLoads puts round ticks on the axis, and returns where a load lies on it.
func (p *plot) scaleLoads(points []Point) func(float64) float64 {
	const mostTicks = 10
	low, high := float64(points[0].Load), float64(points[len(points)-1].Load)
	margin := max(high-low, high/10) / 20
	low, high = max(0, low-margin), high+margin
	place := func(load float64) float64 { return math.Round(p.Left + (p.Right-p.Left)*(load-low)/(high-low)) }
	unit := math.Pow(10, math.Floor(math.Log10((high-low)/mostTicks)))
	steps := []float64{unit, 2 * unit, 5 * unit, 10 * unit, 20 * unit}
	step := steps[max(0, slices.IndexFunc(steps, func(step float64) bool { return step*mostTicks >= high-low }))]
	for n := math.Ceil(low / step); n*step <= high && len(p.Loads) <= mostTicks; n++ {
		p.Loads = append(p.Loads, tick{place(n * step), strconv.FormatFloat(n*step, 'g', 7, 64)})
	}
	return place
}

// scaleBlocking spans whole decades. What is less than they show lies on the axis.
func (p *plot) scaleBlocking(points []Point) func(float64) float64 {
	least, most := 1.0, 0.0
	for _, point := range points {
		least, most = min(least, float64(max(point.Blocked, 1))/float64(point.Requests)), max(most, point.High)
	}
	low, high := math.Ceil(math.Log10(least))-1, math.Ceil(math.Log10(most))
	place := func(share float64) float64 {
		return math.Round(p.Bottom - (p.Bottom-p.Top)*max(0, math.Log10(share)-low)/(high-low))
	}
	for decade := int(low); decade <= int(high); decade++ {
		p.Decades = append(p.Decades, tick{place(math.Pow10(decade)), strconv.FormatFloat(math.Pow10(decade+2), 'f', -1, 64) + "%"})
	}
	return place
}
