import { useUrlState } from '../../kit/url-state.js';
import { AllQueues } from './AllQueues.js';
import { OneQueue } from './OneQueue.js';

export default function QueuesPage() {
  // In the query rather than the path, since a queue's name may be anything, even `..`.
  const [{ queue }] = useUrlState({ queue: '' });
  return queue ? <OneQueue key={queue} name={queue} /> : <AllQueues />;
}
