package midi

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// isMash spots what people type to get past a box that demands a title, such as "lknb bb: bh:" and "asdfgh".
// Such text has no capitalised word, so those are spared a test that Polish and Welsh would fail.
func isMash(text string) bool {
	const longestAcronym = 4
	sound, unsound, acronyms, capitalised := 0, 0, 0, false
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return !unicode.IsLetter(r) && r != '\'' && r != '’' }) {
		lower, letters := strings.ToLower(word), utf8.RuneCountInString(word)
		_, firstSize := utf8.DecodeRuneInString(word)
		switch {
		case strings.ContainsFunc(word, func(r rune) bool { return r > 0x24f && r != '’' }): // not Latin
			sound, capitalised = sound+len(word), capitalised || letters > 1 && word[0] >= utf8.RuneSelf
		case isKeyboardRun(lower):
			unsound += letters
		case letters > 2 && word != lower && word[firstSize:] != strings.ToUpper(word[firstSize:]) && strings.ContainsFunc(lower, isVowel):
			sound, capitalised = sound+letters, true
		case letters == 1:
			unsound += one(word == lower && !isVowel(rune(word[0])))
		case isPronounceable(lower):
			sound += letters
		case word != lower && letters <= longestAcronym, fillerWords[lower]:
			acronyms++
		default:
			unsound += letters
		}
	}
	switch strays := strayMarks(text); {
	case capitalised, sound > 0 && strays == 0 && text == strings.ToUpper(text): // nobody mashes with caps lock on
		return unsound > 2*sound
	case sound == 0: // "BWV 846" is a title
		return unsound > 0 || strays > 0 || acronyms == 0 || !strings.ContainsFunc(text, unicode.IsDigit)
	default:
		return 2*unsound+8*strays > sound || len(text) < 3 && text == strings.ToLower(text)
	}
}

// strayMarks counts the punctuation that stands where no writer would put it.
func strayMarks(text string) (count int) {
	previous := ' '
	for i, r := range text {
		next, _ := utf8.DecodeRuneInString(text[i+utf8.RuneLen(r):])
		count += one(strings.ContainsRune(";,:!?", r) && (previous == ' ' && (r == ',' || i == 0) || unicode.IsLetter(next)) || strings.ContainsRune("^$§µ¨<•†‡‰¤¦¬", r))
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
	return strings.Trim(word, word[:1]) == "" || strings.Trim(word, "asdf") == "" && len(word) > shortest+1 ||
		strings.Contains(word[1:], "j") && strings.Trim(word, "hjklmnbiop") == "" && strings.ContainsAny(word, "hkp")
}

func isVowel(r rune) bool {
	return strings.ContainsRune("aeiouy", r) || r >= utf8.RuneSelf && !strings.ContainsRune("çñßµ’", r)
}

// isPronounceable reports whether a word in lower case falls into the syllables of a western or romanised language.
func isPronounceable(word string) bool {
	if before, after, found := strings.Cut(strings.ReplaceAll(word, "’", "'"), "'"); found { // as in "don't" and "l'amour"
		return isPronounceable(before) || len(before) <= 2 && isPronounceable(after)
	}
	first, last := strings.IndexFunc(word, isVowel), strings.LastIndexFunc(word, isVowel)
	if first < 0 || !openings[word[:first]] && first > 1 && utf8.RuneCountInString(word[:first]) > 1 {
		return false
	}
	_, size := utf8.DecodeRuneInString(word[last:])
	if !isCoda(word[last+size:]) {
		return false
	}
	return !slices.ContainsFunc(strings.FieldsFunc(word[first:last], isVowel), func(cluster string) bool {
		for cut := range len(cluster) {
			if onset := cluster[cut:]; isCoda(cluster[:cut]) && (len(onset) == 1 || openings[onset]) {
				return false
			}
		}
		return utf8.RuneCountInString(cluster) > 1
	})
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
