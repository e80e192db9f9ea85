package sheet

import "slices"

// unroller follows the repeats, endings and jumps of some bars as a player does.
type unroller struct {
	bars   []Bar
	passes []int // for a bar under a bracket, how often the passage that it ends is played
	spent  []bool

	section, start, pass int            // where a da capo and a repeat go back to
	segnos               map[string]int // the latest is under "" too
	jump                 int            // the bar whose jump is being played, or -1
}

// unroll calls visit for each bar on the way, with whether it is played, for as long as that returns true.
func unroll(bars []Bar, visit func(bar int, played bool) bool) {
	u := unroller{bars: bars, passes: passesOf(bars), spent: make([]bool, len(bars)), pass: 1, segnos: map[string]int{}, jump: -1}
	for i := 0; i < len(bars); {
		played := u.enter(i)
		if !visit(i, played) {
			return
		}
		if played {
			i = u.next(i)
		} else {
			i = u.stepOn(i)
		}
	}
}

// passesOf looks at each row of brackets as a whole: "1, 2" and then "3" mean three passes, whatever the repeat sign says.
// A row without a repeat sign has no passes, and all of it is played.
func passesOf(bars []Bar) []int {
	passes := make([]int, len(bars))
	for from, to := 0, 1; from < len(bars); from, to = to, to+1 {
		if len(bars[from].Endings) == 0 {
			continue
		}
		for to < len(bars) && len(bars[to].Endings) > 0 && !bars[to].Opens && !bars[to].Section {
			to++
		}
		most, goesBack := 0, false
		for _, b := range bars[from:to] {
			most, goesBack = max(most, b.Times, slices.Max(b.Endings)), goesBack || b.Times > 0 || b.jumps()
		}
		for i := from; i < to && goesBack; i++ {
			passes[i] = most
		}
	}
	return passes
}

func (b *Bar) jumps() bool { return b.DaCapo || b.DalSegno != "" }

func (u *unroller) skipsRepeats() bool { return u.jump >= 0 && !u.bars[u.jump].RepeatsAgain }

func (u *unroller) enter(i int) (played bool) {
	b := &u.bars[i]
	if b.Section {
		u.section = i
	}
	if (b.Opens || b.Section) && i != u.start {
		u.start, u.pass = i, 1
	}
	if b.Segno != "" {
		u.segnos[b.Segno], u.segnos[""] = i, i
	}
	if u.passes[i] > 0 && u.skipsRepeats() {
		u.pass = u.passes[i]
	}
	return u.passes[i] == 0 || slices.Contains(b.Endings, u.pass)
}

// next returns the bar that follows one that was played.
func (u *unroller) next(i int) int {
	b := &u.bars[i]
	segno, named := u.segnos[b.DalSegno]
	if !named {
		segno, named = u.segnos[""]
	}
	switch {
	case b.Times > 0 && u.pass < max(b.Times, u.passes[i]) && !u.skipsRepeats():
		u.pass++
		return u.start
	case u.jump > i && (b.Fine || b.ToCoda && !u.spent[i]):
		// What stands after the jump is the coda, or the next piece. Of several ways to a coda each is taken once.
		u.spent[i] = b.ToCoda
		return u.goTo(u.jump+1, -1)
	case u.spent[i]:
	case b.DalSegno != "" && named:
		u.spent[i] = true
		return u.goTo(segno, i)
	case b.DaCapo:
		u.spent[i] = true
		return u.goTo(u.section, i)
	}
	return u.stepOn(i)
}

// goTo leaves for another place, and is done with any brackets that it lands among.
func (u *unroller) goTo(bar, jump int) int {
	u.start, u.pass, u.jump = bar, 1, jump
	if jump < 0 && bar < len(u.bars) && u.passes[bar] > 0 {
		u.pass = u.passes[bar]
	}
	return bar
}

// stepOn goes to the next bar. A repeat that has no opening sign starts where the one before it is over.
func (u *unroller) stepOn(i int) int {
	if inBrackets := i+1 < len(u.bars) && u.passes[i+1] > 0; inBrackets {
		return i + 1
	}
	if u.passes[i] > 0 || u.bars[i].Times > 0 {
		u.start, u.pass = i+1, 1
	}
	if i >= u.jump {
		u.jump = -1
	}
	return i + 1
}
