package wire

import (
	"encoding/csv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"melodyfind/corpus"
)

func TestEveryNameInTheCSVIsText(t *testing.T) {
	for name, want := range map[string]string{
		"Für Elise, \"WoO 59\"": "Für Elise, \"WoO 59\"", "/music/a.mid": "/music/a.mid", "99 Luftballons": "99 Luftballons", "": "", "May Song": "May Song",
		"=1+1": "'=1+1", "+x": "'+x", "-intro-": "'-intro-", "@home": "'@home", " =SUM(A1)": "' =SUM(A1)", "＝A1": "'＝A1", "a;=B2": "a;'=B2", "'Tis": "''Tis",
		"007": "'007", "1e5": "'1e5", "3/4": "'3/4", "May 5": "'May 5", "9 PM": "'9 PM", "True": "'True", "\t=A1\r\n": "\ufffd=A1\ufffd\ufffd",
	} {
		var out strings.Builder
		members := []corpus.Member{{Path: name, Title: name}, {Path: "b", Tie: &corpus.Tie{To: name}}}
		require.NoError(t, WriteGroupsCSV(&out, []corpus.Group{{Title: name, Members: members}}))
		text, marked := strings.CutPrefix(out.String(), "\ufeff")
		rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
		require.NoError(t, err)
		assert.True(t, marked)
		assert.Equal(t, []string{want, want, want, want}, []string{rows[1][1], rows[1][4], rows[1][5], rows[2][7]}, name)
	}
}
