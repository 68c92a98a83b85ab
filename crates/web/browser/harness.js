// A static server on loopback and a headless Chromium, for the tests and the benchmark.

import { execFileSync } from 'node:child_process';
import { readFile, readdir, stat } from 'node:fs/promises';
import { createServer } from 'node:http';
import { extname, join, normalize } from 'node:path';
import { fileURLToPath } from 'node:url';

import { chromium } from 'playwright-core';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
const SITE = join(ROOT, 'target/web');

/** WebGPU on SwiftShader, which needs no GPU. */
const SOFTWARE_WEBGPU = [
  '--enable-unsafe-webgpu',
  '--enable-features=Vulkan',
  '--use-angle=swiftshader',
  '--use-vulkan=swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--enable-unsafe-swiftshader',
  '--ignore-gpu-blocklist',
  '--enable-gpu',
];

/** @type {Record<string, string>} */
const TYPES = {
  '.css': 'text/css',
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

/**
 * Serves the site as a plain host does, and `extra` files by their paths.
 *
 * @param {Map<string, string | Uint8Array>} extra
 * @param {Record<string, string>} [headers]
 */
export async function serve(extra, headers = {}) {
  const server = createServer(async (request, response) => {
    const path = decodeURIComponent(new URL(request.url ?? '', 'http://host').pathname).replace(/\/$/, '/index.html');
    const content = extra.get(path) ?? (await readFile(join(SITE, normalize(path))).catch(() => null));
    const type = TYPES[extname(path)] ?? 'application/octet-stream';
    response.writeHead(content === null ? 404 : 200, { 'content-type': type, ...headers }).end(content ?? undefined);
  });
  await new Promise((done) => server.listen(0, '127.0.0.1', () => done(null)));
  const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
  return { origin: `http://127.0.0.1:${port}`, close: () => server.close().closeAllConnections() };
}

/** The bytes of all that the page needs, apart from a model. */
export async function downloadSize() {
  const names = (await readdir(SITE)).filter((name) => !/^samples$|\.d\.ts$/.test(name));
  const sizes = await Promise.all(names.map(async (name) => (await stat(join(SITE, name))).size));
  return sizes.reduce((sum, size) => sum + size);
}

/** Starts `$CHROMIUM`, or the `chromium` on the path. */
export function launch({ hasWebGpu = true } = {}) {
  const executablePath = process.env.CHROMIUM || execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const args = ['--disable-quic', ...(hasWebGpu ? SOFTWARE_WEBGPU : ['--disable-gpu'])];
  return chromium.launch({ executablePath, args });
}
