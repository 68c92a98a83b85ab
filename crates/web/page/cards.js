// What the element shows besides the canvas. Names and messages go in only as text.

import { WORDS } from './failure.js';

/** @import { Command, ExportChoices } from './messages.js' */
/** @import { Failure } from './failure.js' */

const STYLE = `
:host { display: block; position: relative; height: 480px; overflow: hidden; background: #24272e;
  color: #e8ebf0; color-scheme: dark; font: 14px/1.45 system-ui, sans-serif; }
:host([hidden]), [hidden] { display: none !important; }
#stage, canvas { position: absolute; inset: 0; width: 100%; height: 100%; outline: none; }
#stage { touch-action: none; user-select: none; -webkit-user-select: none; }
#stage.target::after { content: 'Drop to open'; position: absolute; inset: 12px; display: grid; place-items: center;
  border: 2px dashed #78beff; border-radius: 12px; background: #111318b0; font-size: 20px; pointer-events: none; }
#field { position: absolute; width: 1px; height: 1px; opacity: 0; pointer-events: none; font-size: 16px; }
.card { position: absolute; inset: 0; margin: auto; box-sizing: border-box; width: min(380px, 100% - 28px);
  height: fit-content; max-height: calc(100% - 28px); overflow: auto; padding: 18px; border: 1px solid #2a2d35;
  border-radius: 10px; background: #111318; color: inherit; }
#notice { width: min(520px, 100% - 28px); }
h2 { margin: 0; font-size: 16px; font-weight: 500; }
#notice h2 { color: #ffc464; }
p { margin: 6px 0 0; color: #9ea6b4; }
pre { margin: 10px 0 0; padding: 10px; border-radius: 6px; background: #1b1e25; font-size: 12px;
  white-space: pre-wrap; overflow-wrap: anywhere; }
#activity { margin: 0; color: inherit; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
progress { display: block; width: 100%; margin-top: 8px; accent-color: #78beff; }
label { display: flex; align-items: center; justify-content: space-between; gap: 12px; margin-top: 10px; }
button, select, form input { box-sizing: border-box; min-height: 32px; padding: 4px 12px; border: 0; border-radius: 5px;
  background: #2a2d35; color: inherit; font: inherit; }
form select, form input { width: 170px; }
button { cursor: pointer; }
button.main { background: #2b4662; color: #b5dbff; }
.buttons { display: flex; flex-direction: row-reverse; flex-wrap: wrap; gap: 8px; margin-top: 14px; }`;

const MARKUP = `
<div id="stage" tabindex="0" role="application" aria-label="3D viewer. H lists the keys.">
  <input id="field" tabindex="-1" aria-hidden="true" autocapitalize="off" autocomplete="off">
</div>
<input id="picker" type="file" multiple hidden>
<div id="loading" class="card" hidden>
  <p id="activity" role="status"></p><progress></progress>
  <div class="buttons"><button id="cancel">Cancel</button></div>
</div>
<div id="notice" class="card" role="alert" hidden><h2></h2><p></p><pre></pre><div class="buttons"></div></div>
<form id="export" class="card" hidden>
  <h2></h2>
  <label>Format <select name="format"></select></label>
  <label class="of-parts">Parts <select name="parts"></select></label>
  <label class="of-parts"><span id="unit"></span> <input name="tolerance" type="number" step="any" min="1e-12" required></label>
  <p class="of-parts">How far a triangle may be from the surface. STEP is exact.</p>
  <div class="buttons"><button class="main">Download</button><button type="reset">Cancel</button></div>
</form>`;

const PART_FORMATS = { stl: 'STL', '3mf': '3MF', glb: 'glTF', obj: 'OBJ', step: 'STEP' };
const PICTURE_FORMATS = { png: 'PNG picture', svg: 'SVG figure' };

export class Cards {
  /** @type {ShadowRoot} */
  #root;

  /** @param {ShadowRoot} root */
  constructor(root) {
    const sheet = new CSSStyleSheet();
    sheet.replaceSync(STYLE);
    [this.#root, root.adoptedStyleSheets, root.innerHTML] = [root, [sheet], MARKUP];
  }

  /**
   * @template {Element} T
   * @param {string} selector
   * @param {new () => T} kind
   * @returns {T}
   */
  find(selector, kind) {
    const found = this.#root.querySelector(selector);
    if (found instanceof kind) return found;
    throw new TypeError(`there is no ${selector}`);
  }

  /** @param {string} selector */
  #part(selector) {
    return this.find(selector, HTMLElement);
  }

  /** @param {string} [id] The card to show, if any. */
  show(id) {
    const hadFocus = this.#root.activeElement?.closest('.card');
    for (const name of ['loading', 'notice', 'export']) this.#part(`#${name}`).hidden = name !== id;
    if (hadFocus && hadFocus.id !== id) this.#part('#stage').focus({ preventScroll: true });
  }

  /** @param {import('./patchlight.js').Progress} progress */
  showProgress({ activity, fraction }) {
    this.#part('#activity').textContent = activity;
    this.find('progress', HTMLProgressElement).value = fraction;
    this.show('loading');
  }

  /**
   * @param {Failure} failure
   * @param {[label: string, act: () => void][]} remedies The best first.
   */
  showFailure({ kind, detail }, remedies) {
    [this.#part('#notice h2').textContent, this.#part('#notice p').textContent] = WORDS[kind];
    Object.assign(this.#part('#notice pre'), { textContent: detail, hidden: !detail });
    const buttons = remedies.map(([textContent, onclick], index) =>
      Object.assign(document.createElement('button'), { textContent, onclick, className: index ? '' : 'main' }),
    );
    this.#part('#notice .buttons').replaceChildren(...buttons);
    this.show('notice');
  }

  /**
   * Asks how to export parts, or without `choices` a picture.
   *
   * @param {ExportChoices | null} choices
   * @param {(command: Command) => void} send
   */
  askExport(choices, send) {
    const form = this.find('#export', HTMLFormElement);
    const [format, parts] = ['format', 'parts'].map((name) => this.find(`[name=${name}]`, HTMLSelectElement));
    const tolerance = this.find('[name=tolerance]', HTMLInputElement);
    this.#part('#export h2').textContent = choices ? 'Export parts' : 'Export a picture';
    form.querySelectorAll('.of-parts').forEach((row) => row.toggleAttribute('hidden', !choices));
    const formats = Object.entries(choices ? PART_FORMATS : PICTURE_FORMATS);
    format.replaceChildren(...formats.map(([value, text]) => new Option(text, value)));
    tolerance.disabled = !choices;
    if (choices) {
      const selected = choices.selected ? [new Option(`Selected: ${choices.selected}`, 'selected')] : [];
      parts.replaceChildren(...selected, new Option(`Visible: ${choices.visible}`, 'visible'));
      tolerance.value = choices.tolerance;
      this.#part('#unit').textContent = choices.unit ? `Tolerance, ${choices.unit}` : 'Tolerance';
    }
    form.onreset = () => this.show();
    form.onkeydown = ({ key }) => void (key === 'Escape' && this.show());
    form.onsubmit = (event) => {
      event.preventDefault();
      this.show();
      const [extension, takesSelection] = [format.value, parts.value === 'selected'];
      send(
        choices
          ? { type: 'export-parts', extension, takesSelection, tolerance: tolerance.valueAsNumber }
          : { type: 'export-picture', extension },
      );
    };
    this.show('export');
    format.focus();
  }
}
