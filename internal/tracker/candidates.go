package tracker

import "math"

const (
	lowestHertz, highestHertz = 55, 3600

	maxLag        = rate/lowestHertz + 1
	maxCandidates = 6
)

// correlation says how like itself a frame is after each lag, in samples.
type correlation [maxLag + 2]float32

// candidate is a pitch that a frame may have.
type candidate struct {
	pitch    float32 // MIDI note number
	strength float32 // 1 for a perfectly periodic sound, less for noise or a likely wrong octave
}

// frame is what is heard at one moment.
type frame struct {
	candidates []candidate
	decibels   float32 // of what stands above the noise, relative to the loud passages
}

// analyser finds the candidates of frames.
type analyser struct {
	transformer
	noise, weight spectrum
	taper         correlation // undoes the fall with lag that the window causes
}

func analyse(s signal) []frame {
	frames := make([]frame, len(s.power))
	var audible []int
	for i, power := range s.power {
		if power > s.loud*tGate && s.loud > 0 {
			audible = append(audible, i)
		}
	}
	a := newAnalyser(s)
	store := make([]candidate, len(audible)*maxCandidates)
	var spectra [2]spectrum
	var correlations [2]correlation
	for at := 0; at < len(audible); at += 2 {
		pair := audible[at:min(at+2, len(audible))]
		a.spectra(&spectra, s.window(pair[0]), s.window(pair[len(pair)-1]))
		var totals [2]float32
		for j, i := range pair {
			var power float32
			power, totals[j] = a.clean(&spectra[j])
			frames[i].decibels = 10 * float32(math.Log10(float64(power/s.loud)+1e-9))
		}
		a.correlations(&correlations, &spectra)
		for j, i := range pair {
			frames[i].candidates = a.peaks(store[(at+j)*maxCandidates:][:0:maxCandidates], &correlations[j], totals[j])
		}
	}
	return frames
}

func newAnalyser(s signal) *analyser {
	a := new(analyser)
	a.noise = a.noiseSpectrum(s)
	for k := range a.weight {
		hertz := float64(k) * rate / fftSize
		a.weight[k] = float32(1 / math.Sqrt(1+math.Pow(hertz/float64(tTilt), float64(tTiltOrder))))
	}
	// A steady tone at a quarter of the sample rate shows what the window alone does.
	var tone [windowSize]float32
	for i := range tone {
		tone[i] = [4]float32{1, 0, -1, 0}[i%4]
	}
	var spectra [2]spectrum
	a.spectra(&spectra, &tone, &tone)
	for lag := range a.taper {
		var sum, total float64
		for k := bins/2 - 6; k <= bins/2+6; k++ {
			m := float64(compress(spectra[0][k]))
			sum += m * math.Cos(2*math.Pi*float64((k-bins/2)*lag)/fftSize)
			total += m
		}
		a.taper[lag] = float32(math.Pow(total/sum, float64(tTaper)))
	}
	return a
}

func compress(p float32) float32 {
	switch tPow {
	case 0:
		return sqrt(p)
	case 1:
		r := sqrt(p)
		return r * sqrt(r)
	}
	return p
}

// clean takes the noise out of a spectrum and evens out its peaks.
func (a *analyser) clean(s *spectrum) (power, total float32) {
	for k, p := range s {
		above := p - tOver*a.noise[k]
		above = (above + abs(above)) / 2
		power += above
		s[k] = compress(above) * a.weight[k]
		total += s[k] + tNoiseShare*compress(a.noise[k])*a.weight[k]
	}
	return power, total
}

// peaks appends the strongest peaks of r, as many as found has room for.
func (a *analyser) peaks(found []candidate, r *correlation, total float32) []candidate {
	if total <= 0 {
		return found
	}
	for lag := range r {
		r[lag] *= a.taper[lag] / total
	}
	var earlier, second, trough float32 // the highest peak at a shorter lag
	trough = r[1]
	for lag := 2; lag <= maxLag; lag++ {
		trough = min(trough, r[lag])
		if r[lag] < tMinPeak || r[lag] <= r[lag-1] || r[lag] < r[lag+1] || trough > tTrough {
			continue
		}
		offset, height := interpolate(r[lag-1], r[lag], r[lag+1])
		period := float32(lag) + offset
		if period*highestHertz < rate {
			continue
		}
		height = min(height, 1)
		// A sound that repeats after one period also does after two, so a later peak must be clearly higher.
		strength := height * (1 - tSub*rivalry(earlier/height) - tSub2*rivalry(second/height))
		strength -= tLong * period * period / (maxLag * maxLag)
		earlier, second = max(earlier, height), max(second, min(earlier, height))
		found = keepStrongest(found, candidate{period, strength})
	}
	for i := range found {
		found[i].pitch = noteNumber(rate / found[i].pitch)
	}
	return found
}

// interpolate finds the top of a peak from three values about it. It fits a cosine,
// which stays exact for a whistle whose period is under three samples.
func interpolate(before, at, after float32) (offset, height float32) {
	cosine := (before + after) / (2 * at)
	if cosine > 0.7 || cosine <= -1 { // a parabola is as good on a broad peak, and cheaper
		offset = (after - before) / (2 * (2*at - before - after))
		return offset, at + (after-before)*offset/4
	}
	quadrature := (after - before) / (2 * sqrt(1-cosine*cosine))
	return float32(math.Atan(float64(quadrature/at)) / math.Acos(float64(cosine))), sqrt(at*at + quadrature*quadrature)
}

// keepStrongest adds c to found, in place of the weakest if there is no room.
func keepStrongest(found []candidate, c candidate) []candidate {
	if len(found) < cap(found) {
		return append(found, c)
	}
	weakest := 0
	for i := range found {
		if found[i].strength < found[weakest].strength {
			weakest = i
		}
	}
	if c.strength > found[weakest].strength {
		found[weakest] = c
	}
	return found
}

func abs(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

func noteNumber(hertz float32) float32 {
	return 69 + 12/math.Ln2*float32(math.Log(float64(hertz)/440))
}

func rivalry(ratio float32) float32 { return min(1, max(0, (ratio-tSubFrom)/(1-tSubFrom))) }
