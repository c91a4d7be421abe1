import { createEndpoint, type Attach, type ToEndpoint, type Endpoint } from '../transport/endpoint';
import type { Link } from './link';

/** Runs in a worker, and connects its recorder to the document at the other end of `link`. */
export function serve(attach: Attach, link: Link, onMessage?: (message: ToEndpoint) => void): Endpoint {
  const endpoint = createEndpoint(attach, (message) => link.postMessage(message));
  link.onmessage = ({ data }: MessageEvent<ToEndpoint>): void => {
    endpoint.receive(data);
    onMessage?.(data);
  };
  return {
    ...endpoint,
    detach() {
      endpoint.detach();
      link.close();
    },
  };
}
