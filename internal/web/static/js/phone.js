// Pairs phones with this computer, and revokes that.

import * as api from './api.js';
import { byId, html } from './dom.js';
import { problemNotice } from './problems.js';

export const showPhone = () => ask('GET');

byId('pair').addEventListener('click', () => ask('POST').then(() => byId('unpair').focus()));
byId('unpair').addEventListener('click', () => ask('DELETE').then(() => byId('pair').focus()));
ask('GET');

async function ask(method) {
  byId('pairing-problem').replaceChildren();
  try {
    const { possible, url } = await api.call('phone', {}, { method });
    document.body.classList.toggle('may-pair', possible);
    document.body.classList.toggle('paired', Boolean(url));
    byId('invitation-address').textContent = url ?? '';
    byId('invitation-code').replaceChildren(url ? html('img', { src: api.address('phone/code', { at: Date.now() }), alt: 'QR code of the address below' }) : '');
  } catch (problem) {
    byId('pairing-problem').append(problemNotice(problem));
  }
}
