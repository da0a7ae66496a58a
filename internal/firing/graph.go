// Package firing works on a graph at one point of Ω, firing by firing. It is
// the reference for the closed form, and shares no code with it.
package firing

import "github.com/psdf-lang/psdf/internal/num"

// MaxFirings is the most firings of one iteration that are held in memory.
const MaxFirings = 5_000_000

// A Graph is consistent: each channel gets as many tokens in an iteration as
// it gives. That number plus its initial tokens fits in an int64.
type Graph struct {
	Actors   []Actor
	Channels []Channel
}

// An Actor has one time for each phase, or one for all.
type Actor struct {
	Count int64
	Times []num.Rat
}

// A Channel has one rate for each phase, or one for all, at either end.
type Channel struct {
	Src, Dst   int
	Prod, Cons []int64
	Tokens     int64
	// AtStart makes tokens appear when the firing starts, not when it ends.
	AtStart bool
}

// phase returns the value for firing k.
func phase[T any](values []T, k int64) T {
	if len(values) == 1 {
		return values[0]
	}
	return values[k%int64(len(values))]
}

// Time returns the duration of firing k.
func (a Actor) Time(k int64) num.Rat { return phase(a.Times, k) }

// Firings returns the number of firings in an iteration, or MaxFirings+1 if
// there are more than MaxFirings.
func (g *Graph) Firings() int64 {
	var n int64
	for _, a := range g.Actors {
		n = min(n+min(a.Count, MaxFirings+1), MaxFirings+1)
	}
	return n
}

// Flow returns the number of tokens that pass a channel in an iteration.
func (g *Graph) Flow(channel int) int64 {
	c := &g.Channels[channel]
	var sum int64
	for _, n := range c.Prod {
		sum += n
	}
	return g.Actors[c.Src].Count / int64(len(c.Prod)) * sum
}

// ports lists the channels into and out of each actor.
func (g *Graph) ports() (in, out [][]int) {
	in, out = make([][]int, len(g.Actors)), make([][]int, len(g.Actors))
	for i, c := range g.Channels {
		in[c.Dst], out[c.Src] = append(in[c.Dst], i), append(out[c.Src], i)
	}
	return in, out
}

// A worklist holds the actors that may be able to fire, each once.
type worklist struct {
	ring        []int
	listed      []bool
	first, size int
}

func (w *worklist) fill(actors int) {
	w.ring, w.listed, w.first, w.size = resized(w.ring, actors), resized(w.listed, actors), 0, 0
	clear(w.listed)
	for a := range actors {
		w.add(a)
	}
}

func (w *worklist) add(a int) {
	if !w.listed[a] {
		at := w.first + w.size
		if at >= len(w.ring) {
			at -= len(w.ring)
		}
		w.listed[a], w.ring[at] = true, a
		w.size++
	}
}

func (w *worklist) next() int {
	a := w.ring[w.first]
	if w.first++; w.first == len(w.ring) {
		w.first = 0
	}
	w.listed[a] = false
	w.size--
	return a
}

// resized returns a slice of n elements with any contents.
func resized[T any](s []T, n int) []T {
	if cap(s) < n {
		return make([]T, n)
	}
	return s[:n]
}
