"""The names in the data folder."""

DATABASE = "gasdesk.sqlite"
SETTINGS = "settings.json"
TARIFF_FOLDER = "tariffs"
BACKUP_FOLDER = "backups"
LOGO = "logo.jpg"
LOG = "errors.log"
LAST_NUMBER = "last-number.txt"
