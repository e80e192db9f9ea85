package textfile

import "fmt"

// Quote makes a user's text fit for a one-line message: short, in quotes, with control codes escaped.
func Quote(text string) string {
	const longest = 24
	if start := fmt.Sprintf("%.*s", longest, text); start != text {
		text = start + "…"
	}
	return fmt.Sprintf("%q", text)
}
