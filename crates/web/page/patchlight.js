// Defines <patchlight-viewer>. `patchlight.d.ts` describes it.

import { PatchlightViewer } from './element.js';

if (!customElements.get('patchlight-viewer')) {
  customElements.define('patchlight-viewer', PatchlightViewer);
}
