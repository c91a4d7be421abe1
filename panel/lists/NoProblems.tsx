import { useEffect, useState, type ReactNode } from 'react';
import { faultsIn } from '../../src/report/faults';
import { checkWebGpuSupport, reloadPage, type WebGpuSupport } from '../browser/inspected-page';
import { Button } from '../components/controls';
import { Empty } from '../components/Empty';
import { ExplainButton } from '../components/ExplainButton';
import { sourcesWithDevice } from '../model/overview';
import { plural } from '../model/text';
import { useIsLive, useLookup } from '../stores/log';
import { usePage } from '../stores/page';
import { Overview } from './Overview';

function useSupport(): WebGpuSupport {
  const { navigations, noContentScript } = usePage();
  const [support, setSupport] = useState<WebGpuSupport>('unknown');
  useEffect(() => {
    let wanted = true;
    void checkWebGpuSupport().then((answer) => wanted && setSupport(answer));
    return () => void (wanted = false);
  }, [navigations]);
  return noContentScript ? 'unreachable' : support;
}

export function NoDevice(): ReactNode {
  const support = useSupport();
  if (!useIsLive()) return <Empty title="The report has no device" />;
  if (support === 'unreachable') {
    return <Empty title="This page cannot be recorded">The browser does not let extensions run in it.</Empty>;
  }
  if (support === 'insecure') {
    return (
      <Empty title="No WebGPU in this context">
        WebGPU needs a secure context. Serve the page over HTTPS, or from localhost.
      </Empty>
    );
  }
  if (support === 'missing') {
    return (
      <Empty title="No WebGPU in this browser">
        The page has no <code>navigator.gpu</code>. In Firefox, set <code>dom.webgpu.enabled</code> in about:config; in
        Chrome, see chrome://gpu.
      </Empty>
    );
  }
  return (
    <Empty title="No device yet">
      <p>
        Recording starts when the page calls <code>requestDevice()</code>. If it was open before the extension was
        installed, reload it.
      </p>
      <Button onClick={reloadPage}>Reload the page</Button>
    </Empty>
  );
}

export function NoProblems(): ReactNode {
  const lookup = useLookup();
  const { sources } = lookup.report;
  const live = useIsLive();
  if (live && sources.some(({ pause }) => pause?.state === 'paused')) {
    return <Empty title="Paused">The problem is listed here as soon as it is known.</Empty>;
  }
  if (faultsIn(sources)) {
    return <Empty title="The record is incomplete">The recorder failed, so it may have missed errors.</Empty>;
  }
  if (!live) return <Empty title="No errors">The report holds no problem.</Empty>;
  const present = sourcesWithDevice(lookup);
  if (present.length === 0) return <NoDevice />;
  const recorded = new Set(present.filter(({ mode }) => mode === 'recording').map(({ id }) => id));
  const { length } = lookup.report.devices.filter(({ source, lost }) => recorded.has(source) && !lost);
  return (
    <>
      <Empty title="No errors">
        {length > 0
          ? `Recording ${plural(length, 'device')}. Problems show here as they occur.`
          : 'No device is being recorded.'}{' '}
        {length > 0 && <ExplainButton />}
      </Empty>
      <Overview />
    </>
  );
}
