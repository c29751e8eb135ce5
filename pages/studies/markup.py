"""The answer and the table of a study."""

from html import escape

from engine.studies.accounts.account import Account, Answer, Line


def answer_html(answer: Answer) -> str:
    headline = f'<p class="rs-waiting">{escape(answer.words)}</p>'
    if answer.figure:
        headline = f"<p><strong>{escape(answer.figure)}</strong> {escape(answer.words)}</p>"
        headline += f"<small>{escape(answer.detail)}</small>"
    if answer.warning:
        headline += f'<div class="rs-reasons">{escape(answer.warning)}</div>'
    others = "".join(
        f"<div><dt>{escape(title)}</dt><dd>{escape(value)}</dd><dd><small>{escape(small)}</small></dd></div>"
        for title, value, small in answer.beside
    )
    return (
        f'<section class="rs-answer rs-study{"" if answer.believed else " rs-unsure"}">'
        f'<div class="rs-headline">{headline}</div><dl>{others}</dl></section>'
    )


def findings_html(account: Account) -> str:
    footnote = f'<small class="rs-muted">{escape(account.footnote)}</small>'
    if not account.headings:
        return footnote
    head = "".join(f"<th>{escape(heading)}</th>" for heading in (*account.headings, ""))
    body = "".join(_line_html(line) for line in account.lines)
    return f'<div class="rs-findings"><table><thead><tr>{head}</tr></thead>{body}</table></div>{footnote}'


def _line_html(line: Line) -> str:
    cells = "".join(f"<td>{escape(main)} <small>{escape(small)}</small></td>" for main, small in line.pairs)
    badge = f'<span class="rs-badge">{escape(line.badge)}</span>' if line.badge else ""
    remark = f'<tr><td colspan="{len(line.cells) + 1}">{escape(line.remark)}</td></tr>' if line.remark else ""
    looks = [f"rs-{line.tone or 'plain'}", "rs-marked" * line.marked, "rs-unsure" * (not line.believed)]
    return f'<tbody class="{" ".join(looks)}"><tr>{cells}<td>{badge}</td></tr>{remark}</tbody>'
