package main

// The back core is the bottleneck: for 200 blocks and 6 taps
// it needs 200 · 9800 + 300000 cycles a frame, or 135.6 MHz.
func Example() {
	main()
	// Output:
	//  40 blocks, 2 taps:  50 MHz gives a period of 9040 us
	// 200 blocks, 2 taps:  75 MHz gives a period of 14133 us
	// 200 blocks, 6 taps: 150 MHz gives a period of 15067 us
	// 396 blocks, 6 taps: 275 MHz gives a period of 15203 us
}
