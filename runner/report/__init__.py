"""Tables and pages of results."""

from pathlib import Path

PAGE = "report.html"
TABLES = "tables"


def report(folder: Path) -> None:
    """Write the page and the tables of a merged campaign, and print the tables."""
    # Imported here, so that importing this package costs nothing.
    from runner.report.campaign_page import campaign_page
    from runner.report.data import read_campaign
    from runner.report.tables.contents import campaign_tables
    from runner.report.tables.formats import FORMATS
    from runner.report.terminal import print_report
    from runner.storage.writing import explained, write_text

    campaign = read_campaign(folder)
    tables = campaign_tables(campaign)
    with explained(folder / TABLES):
        (folder / TABLES).mkdir(exist_ok=True)
    for table in tables.all:
        for suffix, as_text in FORMATS.items():
            write_text(folder / TABLES / f"{table.name}.{suffix}", as_text(table))
    write_text(campaign.page, campaign_page(campaign, tables))
    print_report(campaign, tables)
