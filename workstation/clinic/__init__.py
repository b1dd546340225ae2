"""The inbox, the hospital's worklist, and the sending of signed reports.

None of them is on until it is configured, and nothing here listens on a port.
"""
