// The form of a score, such as A A B A, as a band of sections to click.

import { html, hue } from './dom.js';

const blue = 200;

// formBand is as wide as the whole score.
export function formBand(form, seconds, onChoose) {
  const letters = [...new Set(form.filter(({ repeated }) => repeated).map(({ label }) => label[0]))];
  return html('div', { class: 'form', role: 'group', 'aria-label': `Form: ${form.map(({ label }) => label).join(' ')}` }, form.map((span) => {
    const bars = span.bar === span.last_bar ? `bar ${span.bar}` : `bars ${span.bar}–${span.last_bar}`;
    return html('button', {
      class: span.repeated && 'repeated', '--hue': hue(blue, letters.indexOf(span.label[0])), '--from': span.start / seconds, '--to': span.end / seconds,
      title: `${span.label}: ${bars}`, 'aria-label': `Play section ${span.label}, ${bars}`, onclick: () => onChoose(span),
    }, html('strong', {}, span.label.replaceAll("'", '′')), html('span', {}, bars));
  }));
}
