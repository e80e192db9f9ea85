package words

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// isMash spots what people type to get past a box that demands a title, such as "lknb bb: bh:" and "asdfgh".
// Nobody mashes with a capitalised word or with caps lock on, so those are spared a test that Polish and Welsh would fail.
func isMash(text string) bool {
	const strayLetters = 4 // that a stray mark weighs as much as
	var t tally
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return isNoLetter(r) && r != '\'' && r != '’' }) {
		t.add(word)
	}
	switch strays := strayMarks(text); {
	case t.capitalised, t.sound > 0 && strays == 0 && text == strings.ToUpper(text):
		return t.unsound > 2*t.sound
	case t.sound == 0: // "BWV 846" is a title
		return t.unsound > 0 || strays > 0 || !t.hasAcronym || !strings.ContainsFunc(text, unicode.IsDigit)
	default:
		return 2*(t.unsound+strayLetters*strays) > t.sound || t.letters < 3 && text == strings.ToLower(text) && !strings.ContainsFunc(text, unicode.IsDigit)
	}
}

// tally counts the letters of a text that are in words which someone could mean, and those that are not.
type tally struct {
	letters, sound, unsound int
	capitalised, hasAcronym bool
}

func (t *tally) add(word string) {
	const longestAcronym, lastLatin = 4, 0x24f
	lower, letters := strings.ToLower(word), utf8.RuneCountInString(word)
	_, initial := utf8.DecodeRuneInString(word)
	mixedCase := word != lower && word[initial:] != strings.ToUpper(word[initial:])
	switch t.letters += letters; {
	case strings.ContainsFunc(word, func(r rune) bool { return r > lastLatin && r != '’' }):
		t.sound, t.capitalised = t.sound+len(word), t.capitalised || letters > 1 && initial > 1
	case isKeyboardRun(lower), word == lower && isOneHanded(word), letters > 3 && len(word) == 2*letters: // all accents: it was decoded wrongly
		t.unsound += letters
	case mixedCase && letters > 2 && strings.ContainsFunc(lower, isVowel):
		t.sound, t.capitalised = t.sound+letters, true
	case letters == 1:
		t.unsound += one(word == lower && !isVowel(rune(word[0])))
	case isPronounceable(lower):
		t.sound += letters
	case word != lower && letters <= longestAcronym, fillerWords[lower]:
		t.hasAcronym = true
	default:
		t.unsound += letters
	}
}

// strayMarks counts the punctuation that stands where no writer would put it.
func strayMarks(text string) (count int) {
	previous := ' '
	for i, r := range text {
		next, _ := utf8.DecodeRuneInString(text[i+utf8.RuneLen(r):])
		misplaced := i == 0 || r == ',' && previous == ' ' || unicode.IsLetter(next)
		count += one(misplaced && strings.ContainsRune(";,:!?", r) || r == '*' && unicode.IsLower(previous) && unicode.IsLower(next) || strings.ContainsRune("^$§µ¨<•†‡‰¤¦¬", r))
		previous = r
	}
	return count
}

// isKeyboardRun is true of keys that lie in a row, of one or two keys struck over and over, and of a hand
// that drums around the J.
func isKeyboardRun(word string) bool {
	const rows = "qwertyuiop asdfghjkl zxcvbnm azertyuiop qsdfghjklm wxcvbn qwertzuiop poiuytrewq lkjhgfdsa mnbvcxz"
	const shortest = 4
	if len(word) < shortest {
		return word == "asd" || word == "qwe" || word == "aaa"
	}
	if len(word) == shortest && strings.Contains(rows, word) && word != "wert" && word != "trew" {
		return true
	}
	for i := 0; i+shortest < len(word); i++ {
		if strings.Contains(rows, word[i:i+shortest+1]) {
			return true
		}
	}
	madeOf := func(keys string) bool { return strings.Trim(word, keys) == "" }
	aroundJ := madeOf("hjklmnbiop") && strings.Contains(word[1:], "j") && strings.ContainsAny(word, "hkp")
	return madeOf(word[:1]) || madeOf("asdf") && len(word) > shortest+1 || aroundJ
}

// isOneHanded is true of a word that the right hand types alone, with a pair of keys that few words have.
func isOneHanded(word string) bool {
	rare := []string{"ih", "iu", "iy", "hj", "jk", "kp", "pk", "bn", "nb"}
	return len(word) > 3 && strings.Trim(word, "yuiophjklbnm") == "" && slices.ContainsFunc(rare, func(pair string) bool { return strings.Contains(word, pair) })
}

func isVowel(r rune) bool {
	return strings.ContainsRune("aeiouy", r) || r >= utf8.RuneSelf && !strings.ContainsRune("çñßµ’", r)
}

// isPronounceable reports whether a word in lower case falls into the syllables of a western or romanised language.
func isPronounceable(word string) bool {
	if before, after, found := strings.Cut(strings.ReplaceAll(word, "’", "'"), "'"); found { // as in "don't" and "l'amour"
		return isPronounceable(before) || len(before) <= 2 && isPronounceable(after)
	}
	first, end := strings.IndexFunc(word, isVowel), len(strings.TrimRightFunc(word, func(r rune) bool { return !isVowel(r) }))
	if first < 0 || !openings[word[:first]] && utf8.RuneCountInString(word[:first]) > 1 || !isCoda(word[end:]) {
		return false
	}
	return !slices.ContainsFunc(strings.FieldsFunc(word[first:end], isVowel), isJam)
}

// isJam is true of consonants between two vowels that cannot be shared out between their syllables.
func isJam(cluster string) bool {
	for cut := range len(cluster) {
		if onset := cluster[cut:]; isCoda(cluster[:cut]) && (len(onset) == 1 || openings[onset]) {
			return false
		}
	}
	return utf8.RuneCountInString(cluster) > 1
}

func isCoda(consonants string) bool {
	bare := strings.TrimSuffix(consonants, "s")
	return utf8.RuneCountInString(bare) <= 1 && bare != "q" || codas[bare] || codas[consonants]
}

// The groups of consonants that may open and close a syllable.
var (
	openings = wordSet(`bh bj bl br ch chl chr cl cr cz dh dj dr dw dz fj fl fr gh gl gn gr gw kh kl kn kr kw ll mc ng pf ph phr pl pr ps
		rh sb sc sch schl schm schn schr schw scr sf sh shr sj sk skr sl sm sn sp sph spl spr sq st str sv sw sz tch th thr tr ts tw vl vr wh wr zh zw`)
	codas = wordSet(`bb bt ch cht ck ckt ct dd dt dth ff ft fth gg gh ght ghth gn hl hlt hm hn hnt hr hrt ht lb lch ld lf lg lk ll lls llst lm ln lp lph lst lt lth ltz lz
		mb mm mmt mn mp mpf mph mpt nc nch nd nft ng ngst ngt ngth nk nn nnt nsch nst nt nth nx nz pf ph pp pt pth rb rbst rc rch rd rf rg rk rl rld rm rn rp rr
		rsch rsh rst rt rth rtz rv rz sc sch sh sk sm sp ss sst st sz tch th thm tsch tt tz tzt wd wk wl wn wth xt xth zz`)
)
