import type { Media } from '#contract';
import { sizeTexts } from '../../domain/media/size.js';
import { exported, type Column } from '../../ui/table/columns.js';

function Size({ media }: { media: Media }) {
  const size = sizeTexts(media);
  if (!size) return <span className="muted">–</span>;
  return (
    <div title={size.both}>
      <span className="clip">{size.files}</span>
      <span className="clip small muted">{size.bytes}</span>
    </div>
  );
}

export const SIZE_COLUMNS: Column<Media>[] = [
  {
    title: 'Files',
    width: 8.75,
    drop: 2.5,
    numeric: true,
    value: (media) => media.files,
    cell: (media) => <Size media={media} />,
  },
  exported('Bytes', (media) => media.bytes),
  exported('Files listed', (media) => media.filesListed),
  exported('Bytes listed', (media) => media.bytesListed),
];
