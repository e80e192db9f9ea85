package words

import "strings"

// boilerplate is how the names open that programs, not people, give to a sequence.
var boilerplate = []string{
	"untitled ", "unnamed ", "no name ", "no title ", "sans titre ", "ohne titel ", "senza titolo ", "sin título ", "sin titulo ",
	"winjammer ", "soft karaoke ", "new song ", "my song name ", "midi karaoke ", "karaoke file ", "all rights ", "noteworthy ",
	"converted from ", "quick mus ", "gema ", "start of setup ", "end of setup ", "без названия ", "제목 없음 ",
}

// placeholders are the titles that a new score has in notation programs, without their blanks.
var placeholders = wordSet(`
	title titel titre titolo título titulo score subtitle movementtitle worktitle unbenanntepartitur partitionsanstitre partiturasintítulo
	partiturasenzatitolo partiturasemtítulo naamlozepartituur 未命名乐谱 無題のスコア`)

var fileTypes = wordSet(`.mid .midi .xml .mxl .musicxml .mscz .mscx .sib .mus .musx .krn .abc .pdf`)

// playerWords name an instrument, a voice or a part's role.
var playerWords = wordSet(`
	piano pianoforte pno klavier keyboard kbd harpsichord cembalo clavinet rhodes organ orgel orgue organo hammond accordion accordian
	synth syn synthesizer celesta celeste mellotron sawtooth squarewave polysynth calliope
	guitar guitare guitarra gitarre chitarra gtr gt guit bass basse basso bajo bassline banjo mandolin harp harpe arpa lute sitar dulcimer ukulele koto
	violin violon violino violini vln viola viol cello celli violoncello violincello contrabass fiddle string str pizz pizzicato
	flute flauto piccolo recorder ocarina oboe hautbois clarinet clarinette bassoon fagotto sax saxophone harmonica woodwind
	trumpet tpt trombone tuba horn cornet brass
	drum drumkit drumset drummix batteria batterie percussion perc timpani tympani marimba vibraphone vibe xylophone glockenspiel
	snare kick hihat hh cymbal tambourine conga bongo shaker cabasa cowbell bodhran
	voice vocal vocalist voc vox choir coro aah ooh soprano alto contralto tenor baritone treble descant ensemble
	melody melodie melodia mel lead accompaniment accomp acc chord harmony arpeggio pad rh lh upper lower staff track trk tk channel instrument
	钢琴 鋼琴 吉他 贝司 贝斯 鼓 主旋律 旋律 伴奏 ピアノ ギター ベース ドラム メロディ メロディー 피아노 멜로디 фортепиано гитара бас мелодия ударные`)

// fillerWords say nothing of a piece unless other words come with them.
var fillerWords = wordSet(`
	acoustic acou electric elec grand bright nylon steel muted clean distortion distorted overdrive overdriven fretless fingered picked slap
	orchestral orchestra french solo left right hand high low hi lo hat tom toms crash ride open closed kit standard rhythm backing backup back
	background main and the of for end fx sfx effect effects echo dup copy merged empty unused spare mute click metronome
	seq sequence song title name noname none unknown unbenannt default new midi mid smf file export format type score part ch chan test demo temp
	tempo conductor conduct control controls controller ctrl master system setup set up init parameters meta data marker markers bar bars meter
	gm gs xg general sysex syx sys ex exclusive reset on mode patch patches volume pan info comment comments credits
	words lyric lyrics text karaoke piste spur pista traccia
	intro verse vers chorus refrain bridge coda outro ending start begin loop loopstart loopend repeat count in st nd rd th ii iii iv instrumental key
	anon anonymous trad traditional 無題 名称未設定 未命名 无标题`)

// gearWords belong to remarks on how to play a file.
var gearWords = wordSet(`
	midi gm gs xg sysex reset setup patch patches roland yamaha korg sc awe soundblaster soundfont soundcard cakewalk cubase sequencer
	channels tempo bpm exe bbs smf wavetable mapped genmidi capo fret`)

// creditWords start a credit wherever they stand, and workWords where "by" follows them.
var (
	creditWords = wordSet(`copyright copyrighted sequenced sequencing seqd transcribed transcripted tabbed karaoked unregistered email homepage`)
	workWords   = wordSet(`
		sequence seq arranged arrangement arr composed compose composer composition written words music lyrics produced generated created converted
		published distributed provided encoded edited edit modified remixed remix mix mixed re recorded engineered performed played programmed entered added made original originally orig
		midi file kar karaoke sync syncro sincro synchro track author artist mail`)
	domains = wordSet(`com net org edu htm html exe`)
)

// chatOpenings start remarks far more often than titles.
var chatOpenings = wordSet(`
	by from thanks thank please visit send mail contact questions enjoy note version ver rev revised converted arranged arr composed written
	original originally orig based dedicated seq sequence made author artist album optimized optimised use uses requires meets tel phone fax
	words lyrics january february march april june july august september october november december date tempo remixed distributable website aut`)

// openEndings are words that a title seldom ends with.
var openEndings = wordSet(`the of from for to and in my a an de di du des la le der und &`)

// tradeWords belong to the names of firms and programs.
var tradeWords = wordSet(`inc ltd intl corp gmbh productions software technologies edizioni bbs team softsynth xgedit wav`)

var givenNames = wordSet(`
	aaron adam aidan alan alex andrea andrew andy anthony antonio ben benjamin bill bob brian bruce carl carlos charles chris christian claude
	craig curtis dan daniel dave david dennis don doug ed edward eric erik fabian francesco frank franz fred frederic frederik gary georg george
	giovanni greg hans heinrich henry ian jacques james jan jason jean jeff jeffrey jeremy jim joe johann johannes john jon jose joseph juan
	keith ken kenneth kevin larry lee ludwig luis marc marco mark martin matt matthew maurice michael mike nick patrick paul pedro peter phil
	pierre ray richard rick rob robert roger ron ryan scott sean stephen steve steven terry thomas tim todd tom tony william wolfgang`)

func wordSet(list string) map[string]bool {
	set := make(map[string]bool)
	for word := range strings.FieldsSeq(list) {
		set[word] = true
	}
	return set
}
