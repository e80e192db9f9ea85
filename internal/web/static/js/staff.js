// Engraves a passage with VexFlow. The server has chosen the note values and the spelling; this lays them out.

import { html } from './dom.js';

const scale = 0.8; // of VexFlow's staff, whose lines are 10 units apart
const keyNames = ['Cb', 'Gb', 'Db', 'Ab', 'Eb', 'Bb', 'F', 'C', 'G', 'D', 'A', 'E', 'B', 'F#', 'C#'];
const wordsFont = ['Georgia, "Times New Roman", serif', 12.5];
const unitsPerSymbol = 19;
const barPadding = 24;
const mostStretch = 1.9; // of a last line

let loading;

async function loadVexFlow() {
  const font = new FontFace('Bravura', `url(${new URL('../vendor/bravura.woff2', import.meta.url)})`);
  await Promise.all([import('../vendor/vexflow-core.js'), font.load()]);
  document.fonts.add(font);
  globalThis.VexFlow.setFonts('Bravura', 'Georgia', 'serif');
  return globalThis.VexFlow;
}

// staff returns an element, and a function that lights the note that sounds at a time.
// It is engraved when it is first seen, and again when its width changes.
export function staff(label, written, notes) {
  const element = html('div', { class: 'staff', role: 'img', 'aria-label': label });
  let [width, heads, lit] = [0, [], -1];
  new ResizeObserver(async () => {
    loading ??= loadVexFlow().catch(() => undefined); // the roll says the same
    const VF = await loading;
    if (!VF || element.clientWidth === 0 || element.clientWidth === width) return;
    width = element.clientWidth;
    requestAnimationFrame(() => {
      heads = engrave(VF, element, written, width / scale);
    });
  }).observe(element);
  const showTime = (time) => {
    const now = time === null ? -1 : notes.findLastIndex(({ start }) => start <= time);
    if (now !== lit) for (const { note, head } of heads) head?.classList.toggle('sounding', note === now && now >= 0);
    lit = now;
  };
  return { element, showTime };
}

function engrave(VF, element, written, width) {
  const remarks = [written.swing && 'Swing', written.found_beat && 'The bar lines are a guess'].filter(Boolean);
  element.replaceChildren(remarks.length > 0 ? html('p', { class: 'remark small' }, remarks.join(' · ')) : '');
  const renderer = new VF.Renderer(element, VF.Renderer.Backends.SVG);
  const pen = renderer.getContext();
  const bars = written.bars.map((bar, i) => setBar(VF, pen, written, bar, written.bars[i - 1]));
  const lines = breakLines(VF, written, bars, width - 2);
  let y = 0;
  for (const line of lines) y = drawLine(VF, pen, written, line, { y, width: width - 2, isLast: line === lines.at(-1) });
  drawTies(VF, pen, lines);
  const picture = element.querySelector('svg');
  picture.removeAttribute('style');
  const widest = Math.max(width, ...lines.map((line) => line.at(-1).right + 2)); // one crowded bar shrinks it all
  for (const [name, value] of Object.entries({ viewBox: `0 0 ${widest} ${y}`, width: width * scale, height: (y * scale * width) / widest })) {
    picture.setAttribute(name, value);
  }
  return bars.flatMap((bar) => bar.symbols).map(({ note, drawn }) => ({ note, head: drawn.getSVGElement() }));
}

// setBar makes the notes, beams and brackets of a bar, and finds how wide it wants to be.
function setBar(VF, pen, written, bar, before) {
  const symbols = [];
  let [graces, isContinued] = [[], before?.symbols.at(-1).tied];
  for (const symbol of bar.symbols) {
    if (symbol.value === 0) {
      graces.push(new VF.GraceNote({ keys: [keyOf(written, symbol.note)], clef: written.clef, duration: '16' }));
      continue;
    }
    const drawn = noteOf(VF, written, symbol, bar.symbols.length === 1 && !bar.open);
    if (graces.length > 0) drawn.addModifier(new VF.GraceNoteGroup(graces).beamNotes());
    const words = isContinued ? '' : written.syllables?.[symbol.note] ?? '';
    symbols.push({ ...symbol, drawn, words, isContinued });
    [graces, isContinued] = [[], symbol.tied];
  }
  const groups = [...new Set(symbols.map(({ group }) => group))].map((number) => symbols.filter(({ group }) => group === number));
  const beams = groups.flatMap((group) => VF.Beam.generateBeams(group.map(({ drawn }) => drawn), { groups: [new VF.Fraction(4, 1)] }));
  const tuplets = groups.filter(([{ triplet }]) => triplet).map((group) => {
    const numNotes = group.length > 3 ? 6 : 3;
    return new VF.Tuplet(group.map(({ drawn }) => drawn), { numNotes, notesOccupied: (numNotes * 2) / 3, ratioed: false });
  });
  pen.setFont(...wordsFont);
  for (const symbol of symbols.filter(({ words }) => words)) {
    symbol.wordsWidth = pen.measureText(symbol.words).width;
    // An unseen annotation keeps the room, and the words are then set on one line.
    symbol.drawn.addModifier(Object.assign(new VF.Annotation(`${symbol.words}\u00a0\u00a0`).setFont(...wordsFont).setVerticalJustification('bottom'), { draw() {} }));
  }
  const voice = new VF.Voice().setMode(VF.Voice.Mode.SOFT).addTickables(symbols.map(({ drawn }) => drawn));
  VF.Accidental.applyAccidentals([voice], keyNames[written.fifths + 7]);
  const formatter = new VF.Formatter({ softmaxFactor: 4 }).joinVoices([voice]);
  const least = Math.max(formatter.preCalculateMinTotalWidth([voice]), symbols.length * unitsPerSymbol) + barPadding;
  return { ...bar, symbols, beams, tuplets, voice, formatter, least, newMetre: bar.metre !== before?.metre };
}

// keyOf turns "F#4" into VexFlow's "F#/4", in the octave in which it is written.
function keyOf({ names, octaves }, note) {
  const [, name, octave] = names[note].match(/^(\D+?)(-?\d+)$/);
  return `${name}/${octave - octaves}`;
}

function noteOf(VF, written, { note, value, dotted }, fillsBar) {
  const { clef } = written;
  if (note < 0 && fillsBar) return new VF.StaveNote({ keys: ['D/5'], duration: '1r', alignCenter: true });
  const dots = dotted ? 1 : 0;
  const drawn = note < 0
    ? new VF.StaveNote({ keys: ['B/4'], duration: `${value}r`, dots })
    : new VF.StaveNote({ keys: [keyOf(written, note)], clef, duration: String(value), dots, autoStem: true });
  if (dotted) VF.Dot.buildAndAttach([drawn]);
  return drawn;
}

function staveOf(VF, written, bar, opensLine, [x, y, width]) {
  const stave = new VF.Stave(x, y, width, { leftBar: false, rightBar: !bar.open, spaceAboveStaffLn: 0 });
  if (opensLine) {
    stave.addClef(written.clef, 'default', { 1: '8va', '-1': '8vb' }[written.octaves]).addKeySignature(keyNames[written.fifths + 7]);
  }
  return bar.newMetre ? stave.addTimeSignature(bar.metre) : stave;
}

// breakLines takes as few lines as the bars need, and fills them evenly.
function breakLines(VF, written, bars, width) {
  const indent = (bar, opensLine) => staveOf(VF, written, bar, opensLine, [0, 0, 500]).getNoteStartX();
  const fill = (most) => {
    const lines = [];
    let used = Infinity;
    for (const bar of bars) {
      bar.indent = indent(bar, false);
      if (used + bar.indent + bar.least > most) {
        lines.push([]);
        [used, bar.indent] = [0, indent(bar, true)];
      }
      lines.at(-1).push(bar);
      used += bar.indent + bar.least;
    }
    return lines;
  };
  const fewest = fill(width).length;
  return fill([0.6, 0.7, 0.8, 0.9, 1].map((share) => share * width).find((most) => fill(most).length === fewest));
}

// drawLine returns where the next line may start.
function drawLine(VF, pen, written, line, { y, width, isLast }) {
  const symbols = line.flatMap((bar) => bar.symbols);
  // Line 1 is the lowest of a staff, and line 5 the highest.
  const heights = symbols.filter(({ note }) => note >= 0).flatMap(({ drawn }) => {
    const head = drawn.getKeyProps()[0].line;
    return [head + 0.5, head - 0.5, head + (drawn.hasStem() ? 3.6 * drawn.getStemDirection() : 0)];
  });
  const above = Math.max(2.6, Math.max(...heights) - 4.5) + (line.some(({ tuplets }) => tuplets.length > 0) ? 2 : 0);
  const top = y + 10 * above;
  const bottom = top + 40 + 10 * Math.max(written.octaves < 0 ? 2.6 : 1.7, 1.3 - Math.min(...heights));
  const sum = (name) => line.reduce((total, bar) => total + bar[name], 0);
  const stretch = Math.min(Math.max((width - sum('indent')) / sum('least'), 0.95), isLast ? mostStretch : Infinity);
  let x = 0;
  for (const bar of line) {
    const stave = staveOf(VF, written, bar, bar === line[0], [x, top, bar.indent + bar.least * stretch]);
    pen.openGroup('lines');
    stave.setContext(pen).draw();
    pen.closeGroup();
    bar.formatter.format([bar.voice], bar.least * stretch - barPadding * 0.75);
    bar.voice.draw(pen, stave);
    for (const part of [...bar.beams, ...bar.tuplets]) part.setContext(pen).draw();
    if (bar.silent) drawNumber(pen, bar.silent, x + bar.indent + (bar.least * stretch) / 2 - 6, top - 6, 13);
    bar.right = x += stave.getWidth();
  }
  const isNumbered = line[0].number > 1 && (y === 0 || !written.found_beat); // found bars are not the file's
  if (isNumbered) drawNumber(pen, line[0].number, 0, top - 16, 9);
  return drawWords(pen, symbols, bottom);
}

function drawNumber(pen, number, x, y, size) {
  pen.openGroup('number');
  pen.setFont(wordsFont[0], size).fillText(String(number), x, y);
  pen.closeGroup();
}

function drawWords(pen, symbols, top) {
  const worded = symbols.filter(({ words }) => words);
  pen.openGroup('words');
  pen.setFont(...wordsFont);
  for (const { words, wordsWidth, drawn } of worded) pen.fillText(words, drawn.getAbsoluteX() + 6 - wordsWidth / 2, top + 12);
  pen.closeGroup();
  return top + (worded.length > 0 ? 20 : 0);
}

function drawTies(VF, pen, lines) {
  for (const symbols of lines.map((line) => line.flatMap((bar) => bar.symbols))) {
    const tie = (firstNote, lastNote) => new VF.StaveTie({ firstNote, lastNote }).setContext(pen).draw();
    if (symbols[0].isContinued) tie(undefined, symbols[0].drawn);
    symbols.forEach(({ tied, drawn }, i) => tied && tie(drawn, symbols[i + 1]?.drawn));
  }
}
