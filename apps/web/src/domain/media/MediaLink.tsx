import { Link } from 'react-router';
import { shortGuid } from '../../ui/Guid.js';

/** A media that Les knows only from status messages has its GUID for a name. */
export function mediaName(id: string, name: string | null): string {
  return name && name !== id ? name : `Media ${shortGuid(id)}`;
}

export function MediaLink({
  id,
  name,
  strong,
}: {
  id: string | null;
  name: string | null;
  strong?: boolean;
}) {
  if (id === null) return null;
  return (
    <Link to={`/loads/${id}`} className={strong ? 'link name' : 'link'} title={name ?? id}>
      {mediaName(id, name)}
    </Link>
  );
}
