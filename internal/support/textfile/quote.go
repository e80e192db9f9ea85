package textfile

import "strconv"

// Quote makes a user's text fit for a one-line message: short, in quotes, with control codes escaped.
func Quote(text string) string {
	const longest = 24
	count := 0
	for i := range text {
		if count++; count > longest {
			return strconv.Quote(text[:i] + "…")
		}
	}
	return strconv.Quote(text)
}
