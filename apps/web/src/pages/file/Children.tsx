import { formatBytes } from '#base';
import type { FileDetail, MediaFile } from '#contract';
import { FileLink, useOpenFile } from '../../domain/media/FileLink.js';
import { formatCount } from '../../format/numbers.js';
import { useFiles } from '../../queries/files.js';
import { Card } from '../../ui/Card.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import type { Column } from '../../ui/table/columns.js';

export function Children({ file }: { file: FileDetail }) {
  const { mediaId } = file;
  const prefix = `${file.path}/`;
  const nameOf = ({ path }: MediaFile) =>
    (path.startsWith(prefix) && path.slice(prefix.length)) || path;
  const columns: Column<MediaFile>[] = [
    {
      title: 'Name',
      width: 12,
      grows: true,
      cell: (child) => <FileLink mediaId={mediaId} file={child} text={nameOf(child)} />,
    },
    { title: 'Type', width: 7, drop: 1, value: (child) => child.type ?? child.kind },
    { title: 'Origin', width: 9, drop: 2, value: (child) => child.origin },
    {
      title: 'Size',
      width: 6,
      numeric: true,
      cell: (child) => child.kind === 'file' && formatBytes(child.size),
    },
  ];
  return (
    <Card title="Children" note={formatCount(file.childCount)}>
      <PagedTable
        label="What lies directly in it"
        list={useFiles(mediaId, { parentId: file.id })}
        columns={columns}
        rowKey={(child) => child.id}
        rowHeight={2.25}
        onOpen={useOpenFile(mediaId)}
        empty={null}
      />
    </Card>
  );
}
