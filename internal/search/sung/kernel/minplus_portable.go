package kernel

import (
	"math"
	"slices"
)

// minPlusPortable starts each result from the place that was best for the one before. Few sums then beat it,
// and the branches of the scan are well predicted.
func minPlusPortable(out *[Width]float32, in, costs []float32) {
	var room [128]float32
	reversed := append(room[:0], costs...)
	slices.Reverse(reversed)
	at := 0
	for i := range out {
		values := in[i:][:len(reversed)]
		least := values[at] + reversed[at]
		if at > 0 && values[at-1]+reversed[at-1] < least {
			at--
			least = values[at] + reversed[at]
		}
		k := 0
		for ; k+4 <= len(reversed); k += 4 {
			v, c := (*[4]float32)(values[k:k+4]), (*[4]float32)(reversed[k:k+4])
			if v[0]+c[0] < least || v[1]+c[1] < least || v[2]+c[2] < least || v[3]+c[3] < least {
				for j := range v {
					if sum := v[j] + c[j]; sum < least {
						least, at = sum, k+j
					}
				}
			}
		}
		for ; k < len(reversed); k++ {
			if sum := values[k] + reversed[k]; sum < least {
				least, at = sum, k
			}
		}
		out[i] = min(least, math.MaxFloat32)
	}
}
