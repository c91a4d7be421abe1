import type { Problem } from '../report/types';

/** Whether the badge counts a problem that is not muted: it follows from no other, and is more than information. */
export const isCounted = ({ causedBy, severity }: Problem): boolean => causedBy === null && severity !== 'info';
