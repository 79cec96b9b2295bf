i18n.gettext('heapboard')
