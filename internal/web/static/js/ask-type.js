// The Type tab: notes in any notation, or a contour in Parsons code.

import { byId } from './dom.js';
import { search, typedQuestion } from './search.js';

export function setUpType() {
  const [form, field] = ['type-form', 'typed'].map(byId);
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    search(typedQuestion(field.value));
  });
  field.addEventListener('keydown', (event) => {
    if (event.key !== 'Enter' || event.shiftKey || event.isComposing) return;
    event.preventDefault();
    form.requestSubmit();
  });
  for (const example of byId('typed-examples').querySelectorAll('button')) {
    example.addEventListener('click', () => {
      field.value = example.textContent;
      form.requestSubmit();
    });
  }
}
