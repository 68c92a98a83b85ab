// The page round the element: its title, its samples, and an address that keeps the file and the view.

import './patchlight.js';

/** Browsers limit how often the address may change. */
const ADDRESS_MS = 300;

const viewer = document.querySelector('patchlight-viewer');
const samples = document.querySelector('select');
if (!viewer || !samples) throw new TypeError('the page lacks its parts');

/** The files, with the built-in scene first. */
const listed = fetch('samples/index.txt').then(async (response) => (response.ok ? response.text() : ''));
const names = (await listed.catch(() => '')).split('\n').filter(Boolean);
const absolute = (/** @type {string} */ address) => new URL(address, location.href).href;

/** Mail programs may have encoded the commas. */
const viewInAddress = () => location.hash.slice(1).replaceAll(/%2C/gi, ',');

/** @param {string} view */
function keepAddress(view) {
  const [source, address] = [viewer?.source, new URL(location.pathname, location.href)];
  // A link cannot lead to a file on the user's machine.
  if (typeof source === 'string') {
    const folder = absolute('.');
    const file = source.startsWith(folder) ? source.slice(folder.length) : source;
    if (file !== `samples/${names[0]}`) address.search = `file=${encodeURIComponent(file).replaceAll('%2F', '/')}`;
    address.hash = view;
  }
  history.replaceState(null, '', address);
}

let timer = 0;
viewer.addEventListener('viewchange', ({ detail }) => {
  clearTimeout(timer);
  timer = setTimeout(keepAddress, ADDRESS_MS, detail);
});
viewer.addEventListener('load', ({ detail }) => {
  document.title = `${detail.name} - Patchlight`;
  samples.value = names.find((name) => viewer.source === absolute(`samples/${name}`)) ?? '';
  clearTimeout(timer);
  keepAddress(viewer.view);
  viewer.focus();
});
addEventListener('hashchange', () => {
  if (location.hash) viewer.view = viewInAddress();
});

// A file that misses the viewer must not take the page's place.
for (const type of ['dragover', 'drop']) addEventListener(type, (event) => event.preventDefault());
document.querySelector('#open')?.addEventListener('click', () => viewer.choose());
samples.append(...names.map((name) => new Option(name.replace(/\.toml$/, '').replaceAll('-', ' '), name)));
samples.addEventListener('change', () => {
  if (samples.value) viewer.open(`samples/${samples.value}`).catch(() => {});
});

const file = new URLSearchParams(location.search).get('file') || `samples/${names[0] ?? 'index.txt'}`;
viewer.open(file, viewInAddress()).catch(() => {});
