/** The user's latest "Why is nothing drawn?". What has come of it is in the sources of the log. */
import { create } from 'zustand';
import type { Request } from '../model/examination';

interface ExaminationState {
  request: Request | null;
  /** The user has closed the notice. It stays closed until the next request or the next page. */
  closed: boolean;
}

export const useExamination = create<ExaminationState>(() => ({ request: null, closed: false }));

export const setRequest = (request: Request | null): void => useExamination.setState({ request, closed: false });

export function noteOverdue(id: string): void {
  const { request } = useExamination.getState();
  if (request?.type === 'next-frame' && request.id === id) {
    useExamination.setState({ request: { ...request, overdue: true } });
  }
}

export function noteExpired(): void {
  const { request } = useExamination.getState();
  if (request?.type === 'reload') useExamination.setState({ request: { ...request, expired: true } });
}

/** A request for a reload lasts for the one page that follows it. */
export function noteNavigation(): void {
  const { request } = useExamination.getState();
  setRequest(request?.type === 'reload' && !request.arrived ? { type: 'reload', arrived: true } : null);
}
