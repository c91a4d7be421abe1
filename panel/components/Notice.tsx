import type { ReactNode } from 'react';
import type { Severity } from '../../src/report/types';
import { dismissNotice, useUi } from '../stores/ui';
import { IconButton } from './controls';
import { Icon, SeverityIcon } from './Icon';

interface NoticeProps {
  tone: Severity | 'pause';
  children: ReactNode;
  actions?: ReactNode;
  /** With a key, the user can close the notice until the next navigation. */
  dismissKey?: string;
  onClose?: () => void;
}

export function Notice({ tone, children, actions, dismissKey, onClose }: NoticeProps): ReactNode {
  const dismissed = useUi((state) => dismissKey !== undefined && state.dismissed.has(dismissKey));
  if (dismissed) return null;
  const close = dismissKey === undefined ? onClose : () => dismissNotice(dismissKey);
  return (
    <div className="notice" data-tone={tone}>
      {tone === 'pause' ? <Icon name="pause" /> : <SeverityIcon severity={tone} />}
      <div className="notice-body">
        <div className="notice-text">{children}</div>
        {actions}
      </div>
      {close && <IconButton icon="close" label="Dismiss" onClick={close} />}
    </div>
  );
}
