// Command governor picks, for each kind of frame, the slowest clock at which a
// decoder keeps up with its display.
package main

//go:generate go run ../../cmd/psdf gen go decoder.psdf -o decoder.go

import "fmt"

// deadline is the time between frames, in microseconds.
const deadline = 1e6 / 60

// slowestClock returns p with the lowest clock that meets the deadline. A period
// outside the model's Ω is NaN, which meets none.
func slowestClock(p Params) (Params, bool) {
	for p.Mhz = 50; p.Valid(); p.Mhz += 25 {
		if p.Period() <= deadline {
			return p, true
		}
	}
	return p, false
}

func main() {
	for _, frame := range []Params{{Blocks: 40, Taps: 2}, {Blocks: 200, Taps: 2}, {Blocks: 200, Taps: 6}, {Blocks: 396, Taps: 6}} {
		if p, ok := slowestClock(frame); ok {
			fmt.Printf("%3d blocks, %d taps: %3.0f MHz gives a period of %.0f us\n", p.Blocks, p.Taps, p.Mhz, p.Period())
		} else {
			fmt.Printf("%3d blocks, %d taps: no clock is fast enough\n", p.Blocks, p.Taps)
		}
	}
}
