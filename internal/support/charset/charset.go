// Package charset works out the encoding of short texts that do not state one: titles, lyrics and file names.
//
// Unicode shows itself by its structure. Other bytes are read in every known encoding, each reading
// is given a cost in bits by a small model of its languages (cost.go), and the cheapest wins.
package charset

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"
	"golang.org/x/text/encoding/traditionalchinese"
	"golang.org/x/text/encoding/unicode"
)

type Encoding struct {
	codec  encoding.Encoding
	script *script
	rarity float64 // in bits: how seldom music files use it
}

// The encodings that a format may name.
var (
	UTF8     = &Encoding{codec: unicode.UTF8}
	Western  = &Encoding{charmap.Windows1252, western, 0}
	DOS      = &Encoding{charmap.CodePage437, western, 7}
	ShiftJIS = &Encoding{japanese.ShiftJIS, japaneseText, 2}

	jis         = &Encoding{codec: japanese.ISO2022JP}
	utf16Big    = &Encoding{codec: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)}
	utf16Little = &Encoding{codec: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)}
)

var legacy = []*Encoding{
	Western, ShiftJIS, DOS,
	{simplifiedchinese.GBK, simplified, 3},
	{traditionalchinese.Big5, traditional, 4},
	{korean.EUCKR, koreanText, 4},
	{japanese.EUCJP, japaneseText, 11},
	{charmap.Windows1251, cyrillic, 3},
	{charmap.KOI8U, cyrillic, 6},
	{charmap.CodePage866, cyrillic, 6},
	{charmap.ISO8859_5, cyrillic, 11},
	{charmap.MacintoshCyrillic, cyrillic, 9},
	{charmap.ISO8859_7, greek, 9},
	{charmap.Macintosh, western, 7},
	{charmap.Windows1250, central, 6},
	{charmap.ISO8859_2, central, 8},
	{charmap.CodePage852, central, 11},
	{charmap.CodePage850, western, 10},
	{charmap.Windows1254, turkish, 7},
	{charmap.Windows1253, greek, 7},
	{charmap.Windows1255, hebrew, 6},
	{charmap.Windows1256, arabic, 9},
	{charmap.Windows874, thai, 7},
}

const (
	// sureMargin is how many bits cheaper than any other a reading must be, to be believed.
	sureMargin = 3
	// nonsense is the cost for each byte beyond which even the best reading is no language.
	nonsense = 8.5
	// expectedBonus is how many bits speak for the encoding that the text's surroundings suggest.
	expectedBonus = 10
	maxSample     = 256 // bytes
)

// Detect returns the likeliest encoding of raw, and whether it can be trusted.
// expected, which may be nil, is the one that the format or the neighbouring texts suggest.
func Detect(raw []byte, expected *Encoding) (best *Encoding, sure bool) {
	if wide := detectUTF16(raw); wide != nil {
		return wide, true
	}
	if bytes.Contains(raw, []byte("\x1b$B")) { // the switch to kanji, in bytes that would pass for ASCII
		return jis, true
	}
	if IsUTF8(raw) {
		return UTF8, true
	}
	sample := tellingWords(raw)
	if len(sample) == 0 {
		return Western, true
	}
	var bestText string
	least, runnerUp := math.Inf(1), math.Inf(1)
	for _, e := range legacy { // Western is the first
		reading, _ := e.codec.NewDecoder().String(string(sample)) // bad bytes become U+FFFD, and never an error
		cost := e.rarity + e.script.cost(reading)
		if e == expected {
			cost -= expectedBonus
		}
		switch {
		case reading == bestText:
			least = min(least, cost)
		case cost < least:
			best, bestText, least, runnerUp = e, reading, cost, least
		case best != Western || !e.script.latin: // a near miss of that kind is at worst one wrong accent
			runnerUp = min(runnerUp, cost)
		}
	}
	margin := float64(sureMargin)
	if best == Western { // by far the commonest, and a lone accent is all that many titles have
		margin = 1
	}
	return best, runnerUp-least >= margin && least <= nonsense*float64(len(sample))+strangeBits/2
}

// Decode converts raw to UTF-8. Bytes that mean nothing in the encoding are dropped.
func (e *Encoding) Decode(raw []byte) string {
	if e == UTF8 && utf8.Valid(raw) {
		return string(raw)
	}
	text, _ := e.codec.NewDecoder().String(string(raw))
	return strings.ReplaceAll(text, string(utf8.RuneError), "")
}

// tellingWords returns the first words that are not ASCII. A copyright sign tells nothing, as
// programs write it in Windows-1252 whatever their user types.
func tellingWords(raw []byte) (sample []byte) {
	for word := range bytes.FieldsFuncSeq(raw, func(r rune) bool { return r <= ' ' }) {
		plain := bytes.TrimPrefix(word, []byte("\xa9"))
		if !slices.ContainsFunc(plain, func(b byte) bool { return b >= utf8.RuneSelf }) {
			continue
		}
		if len(sample) > 0 {
			sample = append(sample, ' ')
		}
		if sample = append(sample, word...); len(sample) >= maxSample {
			return sample[:maxSample]
		}
	}
	return sample
}

// IsUTF8 allows the last character to be cut short if an earlier one shows the encoding.
// Two bytes of another encoding pass for UTF-8 one time in ten, but then give letters that hardly anyone uses.
func IsUTF8(raw []byte) bool {
	usual, odd := 0, 0
	for i, r := range string(raw) {
		switch {
		case r < utf8.RuneSelf:
		case r == utf8.RuneError && !bytes.HasPrefix(raw[i:], []byte(string(utf8.RuneError))):
			return usual > 0 && !utf8.FullRune(raw[i:])
		case r >= 0x250 && r < 0x2b9, r >= 0x700 && r < 0x780: // phonetic signs and Syriac
			odd++
		default:
			usual++
		}
	}
	return odd <= usual
}

// IsUTF16 reports whether Detect would take raw for UTF-16.
func IsUTF16(raw []byte) bool { return detectUTF16(raw) != nil }

// detectUTF16 goes by a byte order mark, or else by every other byte being the page of an alphabet.
func detectUTF16(raw []byte) *Encoding {
	const lastAlphabetPage, fewestUnits = 6, 3
	switch {
	case bytes.HasPrefix(raw, []byte("\xfe\xff")):
		return utf16Big
	case bytes.HasPrefix(raw, []byte("\xff\xfe")):
		return utf16Little
	}
	big, little, units := 0, 0, 0
	for ; len(raw) >= 2 && raw[0]|raw[1] != 0; raw, units = raw[2:], units+1 {
		if raw[0] <= lastAlphabetPage {
			big++
		} else if raw[1] <= lastAlphabetPage {
			little++
		}
	}
	switch {
	case units < fewestUnits:
	case 4*big >= 3*units:
		return utf16Big
	case 4*little >= 3*units:
		return utf16Little
	}
	return nil
}

var (
	western = &script{latin: true, letters: "éüäáöóèíøåàñçãêúßæôòâðìùîëõïûþýœšž", followers: "ßñã"}
	central = &script{latin: true, letters: "áéíłěóčšřžýęąśżůăőćöüńşţúîâňäűťďľźôđ", followers: "ěęąůńý"}
	turkish = &script{latin: true, letters: "ıüşçğöİâîû", followers: "ğ"}

	cyrillic = &script{letters: "оаеинтрслвкмдпуяыьбзгчйжхшюіцёщфэїєъўјљњћђџґ", vowels: "оаеиуяыьюёэіїє", followers: "ьыъй"}
	greek    = &script{letters: "αοτινερσκπμλυηάςίέόγδωήύχθφώβξζψϊ", vowels: "αοιευηάίέόωήύώϊ", finals: "ς"}
	hebrew   = &script{letters: "יוהלארתבמשנעםדחקכפסןגטצזךףץ", finals: "םןךףץ", followers: "םןךףץ"}
	arabic   = &script{letters: "اليمونرتبةعدهسفكقحأجشطصىخإضزثذغئءظآؤپچگک", finals: "ةى", followers: "ةىئؤ"}
	thai     = &script{letters: "านร่อกเง้มยัวลดีทิสตะบปคหแืไพจุชขใู็โ์ำึถผซศธณษญภฟฉฝๆ๊ฮฐ๋ฤ", followers: "า่้ัีิะืุู็์ำึ๊๋"}

	simplified = &script{
		standard: simplifiedchinese.GBK, firstCode: 0xb0a1, lastCode: 0xd7f9, commonBits: 10, restBits: 13.3,
		common: sharedHan + "这个们来为国说时会对过发后里还进样开从实军无与长机关点业将两间问并应战头体见产话内给门儿东声员论处义几认条气题尔别变总电数报结务" +
			"爱梦恋乐风云飞红绿蓝黄阳乡亲泪忆远欢难万岁华龙马鸟鱼听让谁边丽兰离伤钢独调节乌苏满树叶灯桥园妈宝贝热轻温旧归缘尘汉湾台圣诞词谣颂随传约梁记学车书语请谢当经现动种没着么",
	}
	traditional = &script{
		standard: traditionalchinese.Big5, firstCode: 0xa440, lastCode: 0xc67e, commonBits: 10, restBits: 13.9,
		common: sharedHan + "這個們來為國說時會對過發後裡還進樣開從實軍無與長機關點業將兩間問並應戰頭體見產話內給門兒東聲員論處義幾認條氣題爾別變總電數報結務" +
			"愛夢戀樂風雲飛紅綠藍黃陽鄉親淚憶遠歡難萬歲華龍馬鳥魚聽讓誰邊麗蘭離傷鋼獨調節烏蘇滿樹葉燈橋園媽寶貝熱輕溫舊歸緣塵漢灣台聖誕詞謠頌隨傳約妳記學車書語請謝當經現動種沒著麼",
	}
	japaneseText = &script{
		standard: japanese.ShiftJIS, firstCode: 0x8840, lastCode: 0x9872, commonBits: 10, restBits: 13, kana: true,
		common:    sharedHan + "愛夢恋楽風雲飛赤緑黄陽郷涙遠竜鳥魚聖戦闘章終編街町村島国時間東桜旅朝夕僕私君男子供伝説組変調番第荒",
		followers: "ｧｨｩｪｫｬｭｮｯｰﾞﾟﾝｦ",
	}
	koreanText = &script{
		standard: korean.EUCKR, firstCode: 0xb0a1, lastCode: 0xc8fe, commonBits: 8.3, restBits: 15.3,
		common: "이다는의에을고가하지한로서기사은도를리자시대어나아인수일그정있들적해으부것보스라게만제상전주니구과장요내우국면마여소성거동원러었신문무" +
			"생화비와했경개않없말위세오회연미계모려관중되공치유진학조물실방분야할선발음까간데각드식렇같용저았래교운터결재바영된히당안때명두행체알단람겠현법통" +
			"작속금민파호남심더트산감타반년불네등업르며입버종력합설차집살많매건양랑노날너번점메포크프강근난님달밤별봄꽃눈꿈길빛울름늘천향애곡악절추억슬픔행복" +
			"친엄머얼굴처럼새해겨을잊못떠돌와줘잘좋싶처움런던든른록순언열예외월임져줄직청초최출카코키태토특판편평표피함항형혼활후희곰끼춘춤찬송녀널넌맘먼멀백변" +
			"베봐붉빠손술숨쁜랫독레루린립목몰박배병본북브석섬왔웃워잔잠창철큰탄테티풍허홀환황흐흔힘",
	}
)

// sharedHan holds frequent characters, of songs too, that are written alike wherever Chinese characters are.
const sharedHan = "的一是不了在人有我他中大上到和你地出道也年得就那要下以生自之去家可她小心多天而能好都然日起成事只作想看文手十用主行方又如" +
	"前所本面公同三已老民意力第些高美情明性知全外定理法回者名正重向物等新相被利二身特西次海使世常神先分活感位女原比走少光打太" +
	"水再果加才四金五六七八九百千今每安白清青歌曲花月春夏秋冬雨雪夜星山河江湖川草木林森土石火空色香音琴笛鼓舞唱奏思念忘待朋友" +
	"兄弟姐妹娘母父子孩童王永真幸福快笑哭醉吻眼深故城路南北京平亮晚早昨初最甜蜜茉莉梅桃柳菊玫瑰蝶燕牛羊牧田野波浪流泉沙岸港船" +
	"望送留依仍怕吧啊呀把什怎酒茶杯首半片朵彩虹康祝英雄代表部交序幻魂命死血放解信祖族式件制度化由其品合通提直程展料象及管它系" +
	"任立更目格基器字具接建指示模型容置列除保源索求完形步客哥洋溪丁伯修元兵冰切卡印口古句台右左吉君吹周味唯喜因坡堂塞央奇妙季" +
	"宇守官寂寞尼居屋崖巴市布希帝幽床店座弦影往微忽怨恨悠悲惜慢扇拉持挽教散敬斯施旋昔映晨晴暗暮曾未末李村松枝柔棉楚止毛汗沉油" +
	"治洞洪涯淡渡湘滴漂漫激灰炎燃爸狂狼玉珠班球瓶甘男界疼痴皇盼眉睡碎社秀科窗竹答算米粉紫翔耳胡至舟良芳若苦茫荷莫菩萍落藏虎街" +
	"衣角谷越足跳辛迎近迷追退逃速逢郎采里阿院陪雁雷需霜露非革鬼魔鹿黑"
