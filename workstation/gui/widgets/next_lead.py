"""Steps a view through the leads, one at a time."""

from workstation.gui.session.session import Session
from workstation.gui.widgets.lead_picker import LeadPicker


def show_next_lead(picker: LeadPicker, session: Session) -> None:
    """Show the lead after the last one shown, by itself."""
    following = (picker.leads[-1] + 1) % len(session.recording.signal.leads)
    if following not in picker.leads:
        picker.switch(following)
    for lead in picker.leads:
        if lead != following:
            picker.switch(lead)
