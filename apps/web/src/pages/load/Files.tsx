import { File, FileArchive, FileSymlink, Folder, FolderOpen } from 'lucide-react';
import { useMemo, type ReactNode } from 'react';
import { formatBytes } from '#base';
import { fileOrigin, OUTCOMES, type MediaFile } from '#contract';
import { FileLink, useOpenFile } from '../../domain/media/FileLink.js';
import { cut } from '../../format/text.js';
import { useFiles } from '../../queries/files.js';
import { Badge } from '../../ui/Badge.js';
import { SearchBox } from '../../ui/SearchBox.js';
import { Empty, NoMatch } from '../../ui/States.js';
import { ExportButton } from '../../ui/table/ExportButton.js';
import { PagedTable } from '../../ui/table/PagedTable.js';
import { exported, type Column } from '../../ui/table/columns.js';
import { oneOf, useUrlState } from '../../ui/url-state.js';
import { ContentsLink } from './ContentsLink.js';
import { Narrowed } from './Narrowed.js';

function Path({ mediaId, file }: { mediaId: string; file: MediaFile }) {
  const Icon =
    file.kind === 'folder'
      ? Folder
      : file.kind === 'link'
        ? FileSymlink
        : file.hasChildren
          ? FileArchive
          : File;
  return (
    <div className="row">
      <Icon className="muted" />
      <FileLink mediaId={mediaId} file={file} />
      {file.origin !== 'normal' && <Badge>{file.origin}</Badge>}
      {file.tags.slice(0, 2).map((tag) => (
        <Badge key={tag} tone="active">
          {cut(tag, 30)}
        </Badge>
      ))}
    </div>
  );
}

const columnsFor = (mediaId: string): Column<MediaFile>[] => [
  {
    title: 'Path',
    width: 14,
    grows: true,
    value: (file) => file.path,
    cell: (file) => <Path mediaId={mediaId} file={file} />,
  },
  { title: 'Type', width: 7, drop: 1, value: (file) => file.type ?? file.kind },
  {
    title: 'MD5',
    width: 17,
    drop: 2,
    value: (file) => file.md5,
    cell: (file) => <code className="muted">{file.md5}</code>,
  },
  {
    title: 'Size',
    width: 6,
    numeric: true,
    value: (file) => file.size,
    cell: (file) => file.kind === 'file' && formatBytes(file.size),
  },
  exported('SHA-256', (file) => file.sha256),
  exported('Origin', (file) => file.origin),
  exported('Modified', (file) => file.modifiedAt),
  exported('Tags', (file) => file.tags.join(', ')),
  exported('Remark', (file) => file.remark),
  exported('Id', (file) => file.id),
];

const NO_FILTER = { path: '', origin: '', etl: '', queue: '', outcome: '' };
const OUTCOME_WORDS = {
  due: 'is due to process',
  done: 'has done',
  failed: 'failed on',
  skipped: 'skipped',
};
const ORIGINS = ['', ...fileOrigin.options] as const;

export function Files({ id, tabs }: { id: string; tabs: ReactNode }) {
  const [url, change] = useUrlState(NO_FILTER);
  const origin = oneOf(ORIGINS, url.origin);
  const typed = url.path.trim();
  const { etl, queue } = url;
  const outcome = oneOf(OUTCOMES, url.outcome);
  const columns = useMemo(() => columnsFor(id), [id]);
  const list = useFiles(id, {
    ...(queue && { queue, outcome }),
    ...(/^[0-9a-f]{32}$/i.test(typed) ? { md5: typed } : { search: typed }),
    origin: origin || undefined,
  });
  return (
    <>
      <div className="toolbar">
        {tabs}
        <SearchBox
          label="Part of a path, or an MD5"
          value={url.path}
          onChange={(path) => change({ path })}
        />
        <select
          className="input"
          aria-label="Origin"
          value={origin}
          onChange={(event) => change({ origin: event.target.value })}
        >
          {ORIGINS.map((value) => (
            <option key={value} value={value}>
              {value || 'Any origin'}
            </option>
          ))}
        </select>
        <span className="grow" />
        <ExportButton name="files" columns={columns} rows={list.all} />
      </div>
      {queue && (
        <Narrowed clear={() => change({ etl: '', queue: '', outcome: '' })}>
          Files that <strong>{etl || queue}</strong> {OUTCOME_WORDS[outcome]}.{' '}
          {(outcome === 'failed' || outcome === 'skipped') && (
            <ContentsLink query={{ show: 'omissions', etl, queue }}>See why</ContentsLink>
          )}
        </Narrowed>
      )}
      <PagedTable
        label="Files"
        list={list}
        columns={columns}
        rowKey={(file) => file.id}
        rowHeight={2.25}
        onOpen={useOpenFile(id)}
        empty={
          typed || origin || queue ? (
            <NoMatch what="file" clear={() => change(NO_FILTER)} />
          ) : (
            <Empty icon={FolderOpen} title="No files are in the catalog">
              Files are listed here once the built-in ETLs have recorded them.
            </Empty>
          )
        }
      />
    </>
  );
}
