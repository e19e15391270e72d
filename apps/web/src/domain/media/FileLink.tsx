import { Link, useNavigate } from 'react-router';
import type { MediaFile } from '#contract';
import { cut } from '../../format/text.js';

type Named = Pick<MediaFile, 'id' | 'path'>;

const addressOf = (mediaId: string, file: Named) => `/loads/${mediaId}/files/${file.id}`;

export const lastPart = (path: string) => path.slice(path.lastIndexOf('/') + 1) || path;

/** For a click anywhere on a file's row. */
export function useOpenFile(mediaId: string): (file: Named) => void {
  const navigate = useNavigate();
  return (file) => void navigate(addressOf(mediaId, file));
}

interface Props {
  mediaId: string;
  file: Named;
  /** In place of the whole path. */
  text?: string;
  className?: string;
}

export function FileLink({ mediaId, file, text = file.path, className = 'link clip' }: Props) {
  return (
    <Link to={addressOf(mediaId, file)} className={className} title={cut(file.path, 1000)}>
      {cut(text, 300)}
    </Link>
  );
}
