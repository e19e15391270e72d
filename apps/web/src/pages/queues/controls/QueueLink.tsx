import { Link } from 'react-router';
import { withQuery } from '../../../ui/url-state.js';

export function QueueLink({ queue }: { queue: string }) {
  return (
    <Link className="link name clip" to={withQuery('/queues', { queue })}>
      {queue}
    </Link>
  );
}
