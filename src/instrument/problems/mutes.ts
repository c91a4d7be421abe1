/** Which problems a list of muted signatures covers. The badge and the panel both go by this. */
import { Set } from '../platform/builtins';
import { siteOf } from './explain/occurrence';

/** The signature that the same message has when its call is not known, as with devtools closed. */
export const withoutCall = (signature: string): string => `${siteOf(null)}${signature.slice(signature.indexOf('.'))}`;

/** A muted problem stays muted while it is heard without its call. */
export const coveredBy = (muted: string[]): Set<string> => new Set([...muted, ...muted.map(withoutCall)]);
