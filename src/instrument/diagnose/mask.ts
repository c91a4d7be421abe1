import type { Tracked } from '../model/objects';

/**
 * A message without what differs between repeats of one mistake: labels, which browsers quote, and numbers. This
 * reads no meaning from the wording. Known labels go first, since they may hold quotes themselves.
 */
export function mask(message: string, objects: Tracked[]): string {
  let text = message;
  for (const { label } of objects) {
    if (/["'\n]/.test(label)) text = text.replaceAll(label, '');
  }
  return text.replace(/"+[^"\n]*"+|'[^'\n]*'/g, '""').replace(/\d+/g, '0');
}

/** Whether a message quotes an object's label. */
export function isNamedIn(message: string, { label }: Tracked): boolean {
  return label !== '' && (message.includes(`"${label}"`) || message.includes(`'${label}'`));
}
