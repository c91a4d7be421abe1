/**
 * Tells a package's script from the user's own by its URL. The recorder runs this in the page, which may have replaced
 * any global, so the file uses none and imports nothing.
 */

/** Installed packages, and the folder in which Vite's dev server keeps them bundled. */
const PACKAGE_FOLDER = /^[^?#]*?(?:^|[/\\])(?:node_modules|\.vite[/\\]deps\w*)[/\\]/;

/** Only what comes from npm counts at jsDelivr, which also serves the user's own GitHub repository. */
const PACKAGE_CDN =
  /^https?:\/\/(?:\w+\.jsdelivr\.net\/npm|esm\.run|(?:www\.)?unpkg\.com|(?:\w+\.)?esm\.sh(?!\/gh\/)|cdnjs\.cloudflare\.com|cdn\.skypack\.dev|(?:\w+\.)?jspm\.(?:io|dev))\//i;

/** Where engines serve their own builds. */
const ENGINE_HOST = /^https?:\/\/(?:(?:cdn|preview)\.babylonjs\.com|code\.playcanvas\.com|threejs\.org\/build)\//i;

export function isDependency(url: string): boolean {
  return PACKAGE_FOLDER.test(url) || PACKAGE_CDN.test(url) || ENGINE_HOST.test(url);
}
