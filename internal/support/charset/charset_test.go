package charset

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

func encode(t *testing.T, codec encoding.Encoding, text string) []byte {
	raw, err := codec.NewEncoder().Bytes([]byte(text))
	require.NoError(t, err, text)
	return raw
}

func TestTitlesAreDecoded(t *testing.T) {
	const (
		russian = "Калинка|Катюша|Подмосковные вечера|Во поле берёза стояла|КАТЮША|Щелкунчик|тонкая рябина"
		wide    = "Frühling|Калинка|Air on G"
	)
	for codec, titles := range map[encoding.Encoding]string{
		encoding.Nop: "Grüße|さくら|Калинка|Él|春",
		charmap.Windows1252: "Grüße|Café|Été|It’s|C’était|“Hello”|A – B|Œuvre|Canção|¿Qué?|Für Elise|Mère|À la claire fontaine|" +
			"Blåbær|PRÉLUDE|Señor|© 1998|Così fan tutte|Nº 5|Värmlandsvisan|Noël",
		charmap.Macintosh:         "Für Elise|Bourrée|Don’t Stop",
		charmap.Windows1250:       "Wlazł kotek na płotek|Příliš žluťoučký kůň",
		charmap.ISO8859_2:         "Śpiewająca łąka o świcie|Wśród nocnej ciszy|Příliš žluťoučký kůň",
		charmap.CodePage850:       "Canção da manhã",
		charmap.MacintoshCyrillic: "Тонкая рябина",
		charmap.ISO8859_7:         "Άσπρη μέρα και για μας",
		japanese.ISO2022JP:        "さくら|荒城の月",
		charmap.Windows1251:       russian + "|Ніч яка місячна",
		charmap.KOI8R:             russian,
		charmap.CodePage866:       russian,
		charmap.Windows1253:       "Τα παιδιά του Πειραιά",
		charmap.Windows1255:       "ירושלים של זהב",
		charmap.Windows874:        "ลอยกระทง",
		japanese.ShiftJIS:         "さくら|荒城の月|故郷|赤とんぼ|FF5 戦闘|BGM戦闘曲|ﾒﾆｭｰｶﾞﾒﾝ|ソナタ",
		japanese.EUCJP:            "さくらさくら",
		simplifiedchinese.GBK:     "康定情歌|茉莉花|月亮代表我的心|二泉映月|梁祝|甜蜜蜜|在那遥远的地方|童年|沧海一声笑|青藏高原|彩云追月",
		traditionalchinese.Big5:   "康定情歌|茉莉花|月亮代表我的心|望春風|雨夜花|甜蜜蜜|外婆的澎湖灣|童年|橄欖樹",
		korean.EUCKR:              "아리랑|애국가|고향의 봄|사랑해|도라지 타령|학교종|아침 이슬|섬집 아기",

		unicode.UTF16(unicode.BigEndian, unicode.UseBOM):       wide + "|茉莉花",
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM):    wide + "|茉莉花",
		unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM):    wide,
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM): wide,
	} {
		for title := range strings.SplitSeq(titles, "|") {
			raw := encode(t, codec, title)
			found, sure := Detect(raw, nil)
			assert.Equal(t, title, found.Decode(raw), codec)
			assert.True(t, sure, "%s in %v", title, codec)
		}
	}
}

func TestNoiseIsDoubted(t *testing.T) {
	for _, raw := range []string{"\x81\x8d\xff\x90\xfd\xa0", "\xb6\x87\xf7\xa6\x8f\xff\xb1"} {
		_, sure := Detect([]byte(raw), nil)
		assert.False(t, sure, "%q", raw)
	}
}

func TestSurroundingsSettleADoubt(t *testing.T) {
	for codec, texts := range map[encoding.Encoding][2]string{
		simplifiedchinese.GBK: {"月亮代表我的心", "鼓"},
		charmap.Windows1251:   {"Подмосковные вечера", "Бас"},
		korean.EUCKR:          {"고향의 봄", "북"},
	} {
		expected, _ := Detect(encode(t, codec, texts[0]), nil)
		raw := encode(t, codec, texts[1])
		found, sure := Detect(raw, expected)
		assert.True(t, sure, texts[1])
		assert.Equal(t, texts[1], found.Decode(raw))
	}
}

func FuzzDetect(f *testing.F) {
	for _, seed := range []string{"Gr\xfc\xdfe", "\x82\xb3\x82\xad\x82", "\xff\xfea\x00\x00\xd8", "Калинка"[:5], "\xa9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		best, _ := Detect(raw, ShiftJIS)
		require.True(t, utf8.ValidString(best.Decode(raw)))
	})
}
