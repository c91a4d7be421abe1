/**
 * What the browsers' words tell. The recorder knows which objects a call has used, and needs none of this. Here most
 * errors have no call, so their message is all there is. A wording that is not listed makes an error a root, which
 * is reported.
 */
import { mask } from '../instrument/diagnose/mask';
import type { Finding } from './finding';

/** Dawn's words for the use of an invalid object, its second error for an empty canvas, and Firefox's words. */
const FOLLOW_ON = /^\[Invalid [^]*\] is invalid|swapchain texture of size 0|(' label|Encoder) is invalid$/;

export const isFollowOn = ({ message }: Finding): boolean => FOLLOW_ON.test(message);

/** A scope's answer can arrive after the errors that follow from it. */
export const rootsFirst = (findings: Finding[]): Finding[] => findings.sort((a, b) => +isFollowOn(a) - +isFollowOn(b));

/** A message without its labels and numbers, which differ between the repeats of one mistake. */
export const essenceOf = ({ message }: Finding): string => mask(message, []);

/** Browsers append context, and the page may have changed a label since, so neither counts. */
const withoutLabels = ({ message }: Finding): string =>
  message.replace(/\n[^]*| ?("+[^"]*"+|'[^']*'|\(unlabeled.*?\))/g, '');

export const isSameError = (one: Finding, other: Finding): boolean => withoutLabels(one) === withoutLabels(other);

/** Whether the message says that it comes from this method. Chromium's do, and Firefox's for a shader module. */
export const namesCall = ({ message }: Finding, call: string): boolean =>
  message.includes(`${call.replace('GPUDevice.c', '].C')}(`) || (/Shader/.test(call) && /^Shader module/.test(message));

/**
 * An engine compiles all its shaders from one line, and Firefox gives the same error for all. The compiler's message
 * tells them apart, without its label and its positions.
 */
export const essenceOfCompilation = ({ compilation, severity }: Finding): string | undefined =>
  compilation?.messages.find(({ type }) => type === severity)?.message.replace(/Shader '.*?'|┌.*|\d/g, '');
