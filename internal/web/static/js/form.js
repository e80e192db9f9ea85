// The form of a score, such as A A B A, as a band of sections to click.

import { html } from './dom.js';

// formBand is as wide as the whole score.
export function formBand(form, seconds, onChoose) {
  const letters = [...new Set(form.filter(({ repeated }) => repeated).map(({ label }) => label[0]))];
  return html('div', { class: 'form', role: 'group', 'aria-label': `Form: ${form.map(({ label }) => label).join(' ')}` }, form.map((span) => {
    const bars = span.bar === span.last_bar ? `bar ${span.bar}` : `bars ${span.bar}–${span.last_bar}`;
    const button = html('button', {
      class: span.repeated && 'repeated',
      title: `${span.label}: ${bars}`, 'aria-label': `Play section ${span.label}, ${bars}`, onclick: () => onChoose(span),
    }, html('strong', {}, span.label.replaceAll("'", '′')), html('span', {}, bars));
    Object.assign(button.style, { left: `${(100 * span.start) / seconds}%`, width: `${(100 * (span.end - span.start)) / seconds}%` });
    button.style.setProperty('--hue', 200 + 137.5 * letters.indexOf(span.label[0]));
    return button;
  }));
}
