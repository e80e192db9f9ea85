// The Type tab: note names, or a contour in Parsons code.

import { byId } from './dom.js';
import { search } from './search.js';

// The server knows a contour by its star. D and R alone could be notes and rests.
const isBareContour = (text) => /^[udrs\s,|-]+$/i.test(text) && /[us]|[dr]{2}/i.test(text);

function searchTyped(text) {
  search({ label: 'What you typed', body: () => (isBareContour(text) ? `*${text}` : text) });
}

export function setUpType() {
  const field = byId('typed');
  byId('type-form').addEventListener('submit', (event) => {
    event.preventDefault();
    searchTyped(field.value);
  });
  for (const example of byId('typed-examples').querySelectorAll('button')) {
    example.addEventListener('click', () => {
      field.value = example.textContent;
      searchTyped(field.value);
    });
  }
}
