/** The guilt that follows from what the page did, with no question to the browser. */
import type { Failure, Link } from '../../model/failure';
import { attachmentMismatch } from './attachments';
import { missingBinding } from './bindings';
import type { Guilt } from './guilt';
import { pictureAtFault } from './pictures';
import { expiredTexture, foreignObject, unusableObject } from './states';
import { wrongValue } from './type-errors';

/** `culprits` are the calls that left the failure's objects unusable. */
export function evidentGuilt(failure: Failure, culprits: Link[]): Guilt | null {
  const { call, kind, details } = failure;
  if (!call || kind === 'advice' || kind === 'device-lost') return null;
  if (details.errorName === 'TypeError') return wrongValue(failure);
  if (kind !== 'validation') return pictureAtFault(failure) ?? unusableObject(failure, culprits);
  return (
    foreignObject(failure) ??
    unusableObject(failure, culprits) ??
    expiredTexture(failure) ??
    attachmentMismatch(failure) ??
    missingBinding(failure)
  );
}
