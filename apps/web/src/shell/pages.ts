import {
  Bell,
  Cpu,
  HardDrive,
  Layers,
  LayoutDashboard,
  MailX,
  ScrollText,
  Settings,
  ShieldCheck,
  Radio,
  Wrench,
  type LucideIcon,
} from 'lucide-react';
import { lazy, type ComponentType } from 'react';
import type { Status } from '#contract';
import type { RouteName } from '../api/client.js';
import type { Tone } from '../ui/tone.js';

export interface PageEntry {
  path: string;
  component: ComponentType;
  /** The route that it reads. Someone who may not call it is told why instead. */
  needs?: RouteName;
  /** A page that has this is in the navigation and the command palette. */
  nav?: {
    title: string;
    icon: LucideIcon;
    /** Pressed after G, it goes to the page. */
    key: string;
    /** Pages are listed under their section's name; those without one come first. */
    section?: 'Operate' | 'Administer';
    /** A figure beside the title, left out while it is zero. */
    count?: (status: Status) => { value: number; tone: Tone; meaning: string };
  };
}

/** Every page. Each is fetched when it is first opened. */
export const PAGES: PageEntry[] = [
  {
    path: '/',
    component: lazy(() => import('../pages/overview/OverviewPage.js')),
    nav: { title: 'Overview', icon: LayoutDashboard, key: 'o' },
  },
  {
    path: '/loads',
    component: lazy(() => import('../pages/loads/LoadsPage.js')),
    nav: {
      title: 'Loads',
      icon: HardDrive,
      key: 'l',
      count: ({ media }) =>
        media.stalled > 0
          ? { value: media.stalled, tone: 'bad', meaning: 'stalled' }
          : { value: media.loading - media.paused, tone: 'quiet', meaning: 'loading' },
    },
  },
  { path: '/loads/:id', component: lazy(() => import('../pages/load/LoadPage.js')) },
  { path: '/loads/:id/report', component: lazy(() => import('../pages/report/ReportPage.js')) },
  { path: '/loads/:id/files/:fileId', component: lazy(() => import('../pages/file/FilePage.js')) },
  {
    path: '/etls',
    component: lazy(() => import('../pages/etls/EtlsPage.js')),
    nav: {
      title: 'ETLs',
      icon: Cpu,
      key: 'e',
      count: ({ etls }) => ({ value: etls.timedOut, tone: 'bad', meaning: 'timed out' }),
    },
  },
  {
    path: '/queues',
    component: lazy(() => import('../pages/queues/QueuesPage.js')),
    nav: { title: 'Queues', icon: Layers, key: 'q' },
  },
  {
    path: '/messages',
    component: lazy(() => import('../pages/messages/MessagesPage.js')),
    nav: { title: 'Messages', icon: Radio, key: 'w' },
  },
  {
    path: '/alerts',
    component: lazy(() => import('../pages/alerts/AlertsPage.js')),
    nav: {
      title: 'Alerts',
      icon: Bell,
      key: 'a',
      section: 'Operate',
      count: ({ alerts: { waiting, critical } }) => ({
        value: waiting,
        tone: critical > 0 ? 'bad' : 'warning',
        meaning: 'waiting',
      }),
    },
  },
  {
    path: '/dead-letters',
    component: lazy(() => import('../pages/dead-letters/DeadLettersPage.js')),
    nav: {
      title: 'Dead letters',
      icon: MailX,
      key: 'd',
      section: 'Operate',
      count: ({ deadLetters }) => ({ value: deadLetters, tone: 'warning', meaning: 'set aside' }),
    },
  },
  {
    path: '/maintenance',
    component: lazy(() => import('../pages/maintenance/MaintenancePage.js')),
    nav: { title: 'Maintenance', icon: Wrench, key: 'm', section: 'Operate' },
  },
  {
    path: '/access',
    component: lazy(() => import('../pages/access/AccessPage.js')),
    needs: 'listUsers',
    nav: { title: 'Access', icon: ShieldCheck, key: 'c', section: 'Administer' },
  },
  {
    path: '/audit',
    component: lazy(() => import('../pages/audit/AuditPage.js')),
    needs: 'listAudit',
    nav: { title: 'Audit', icon: ScrollText, key: 'u', section: 'Administer' },
  },
  {
    path: '/settings',
    component: lazy(() => import('../pages/settings/SettingsPage.js')),
    needs: 'listSettings',
    nav: { title: 'Settings', icon: Settings, key: ',', section: 'Administer' },
  },
];

export const NAV = PAGES.flatMap(({ path, nav }) => (nav ? [{ path, ...nav }] : []));
