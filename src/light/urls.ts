/** Takes out the parts of URLs that tend to hold secrets: credentials, query and fragment, and all of a `data:` URL. */

const CREDENTIALS = /\/\/[^\s/]*@/g;

/** For a text that is one URL. Firefox may add words after it, as in `main.js line 3 > eval`. */
export const cleanUrl = (url: string): string =>
  url.replace(/^(data:|blob:|javascript:)[^]*|[?#]\S*/gi, '$1').replace(CREDENTIALS, '//');

/**
 * A URL in a label may be relative, and may have spaces and quotes in it. So these cut up to the end of the label, which
 * is `"]` in Chromium's messages and `' label` or `' parsing` in Firefox's.
 */
const INLINE_CONTENT = /\b(data:(?=[^\s,]*,)|blob:(?=\S+\/))[^]*?(?="+\]|' label|' parsing|$)/gi;
/** A `#` counts only after a path or a file name, since `Buffer #12` and `mesh#3` are no URLs. */
const QUERY_OR_FRAGMENT = /(\?(?=[^\s"'])|#(?<=[./][^\s"']{0,2048}#)).*?(?="+\]|' label|' parsing|$)/gm;

/** For a message or a label. */
export const cleanUrlsIn = (text: string): string =>
  text.replace(INLINE_CONTENT, '$1').replace(QUERY_OR_FRAGMENT, '').replace(CREDENTIALS, '//');
