/** An entry of the report that a row or a link stands for, and that the detail pane can show. */
export interface Subject {
  type: 'problem' | 'scope' | 'device' | 'object' | 'shader';
  id: string;
}

/** The key of a subject's row, in every view that lists it. */
export const keyOf = (type: Subject['type'], id: string): string => `${type} ${id}`;
