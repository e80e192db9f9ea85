package wire

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"melodyfind/corpus"
)

// WriteGroupsCSV writes a row for each member. It starts with the mark by which a spreadsheet knows UTF-8.
func WriteGroupsCSV(w io.Writer, groups []corpus.Group) error {
	rows := [][]string{{"group", "group_title", "keep", "keep_reason", "path", "title", "relation", "related_to", "chance", "seconds", "parts", "notes", "lyrics"}}
	for i, group := range groups {
		for _, m := range group.Members {
			reason, tie := group.KeepReason, []string{"", "", ""}
			if m.Tie != nil {
				reason, tie = "", []string{string(m.Tie.Relation), asText(m.Tie.To), fmt.Sprintf("%.0f%%", 100*m.Tie.Chance)}
			}
			rows = append(rows, []string{
				strconv.Itoa(i + 1), asText(group.Title), yesOrNo(m.Tie == nil), reason, asText(m.Path), asText(m.Title), tie[0], tie[1], tie[2],
				fmt.Sprintf("%.0f", m.Seconds), strconv.Itoa(m.Parts), strconv.Itoa(m.Notes), yesOrNo(m.Lyrics),
			})
		}
	}
	if _, err := io.WriteString(w, "\ufeff"); err != nil {
		return err
	}
	table := csv.NewWriter(w)
	table.UseCRLF = true
	return table.WriteAll(rows)
}

func yesOrNo(is bool) string {
	if is {
		return "yes"
	}
	return "no"
}

// asText keeps a spreadsheet from taking a name for a formula, or for a value as it would "007", "May 5" or "True".
// An apostrophe goes before such a name, and before a formula after a semicolon, where some spreadsheets start a new cell.
func asText(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, name)
	cells := strings.Split(name, ";")
	for i, cell := range cells {
		if start := strings.TrimLeft(cell, ` "`); start != "" && strings.ContainsRune("=+-@＝＋－＠", []rune(start)[0]) || i == 0 && mayBeValue(cell) {
			cells[i] = "'" + cell
		}
	}
	return strings.Join(cells, ";")
}

func mayBeValue(cell string) bool {
	const valueWords = " e t am pm true false jan january feb february mar march apr april may jun june jul july aug august sep sept september oct october nov november dec december "
	for word := range strings.FieldsFuncSeq(strings.ToLower(cell), func(r rune) bool { return !unicode.IsLetter(r) }) {
		if !strings.Contains(valueWords, " "+word+" ") {
			return strings.HasPrefix(cell, "'") // which would be taken for the mark
		}
	}
	return cell != ""
}
