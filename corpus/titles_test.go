package corpus

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTheBestTitleIsWhatVersionsAgreeOn(t *testing.T) {
	for want, versions := range map[string][]titled{
		"Silent Night":   {{"a.mid", "SILENT NIGHT"}, {"b.mid", "Joe's Xmas Mix"}, {"silentnt.mid", "silentnt"}, {"c.mid", "Silent Night"}},
		"Yesterday":      {{"a.mid", "Yesterday (guitar)"}, {"b.mid", "Yesterday"}, {"c.mid", "The Beatles - Yesterday"}},
		"rosin the bow":  {{"a/rtb.mid", "rtb"}, {"b/rtb.mid", "rtb"}, {"c.mid", "0242FIRE"}, {"rosin the bow.mid", "rosin the bow"}},
		"Für Elise":      {{"fur elise.mid", "fur elise"}, {"x.mid", "Für Elise"}},
		"闘う者達":           {{"battle_t.mid", "闘う者達"}, {"ff7b.mid", "ff7b"}},
		"greensleeves":   {{"01.mid", "01"}, {"greensleeves.mid", "greensleeves"}, {"greensleeves2.mid", "greensleeves2"}},
		"Auld Lang Syne": {{"a.mid", "Happy New Year"}, {"b.mid", "Auld Lang Syne"}, {"auldlangsyne.mid", "auldlangsyne"}},
	} {
		assert.Equal(t, want, bestTitle(versions).title)
	}
}
