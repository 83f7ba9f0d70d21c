"""Messages for the lab: strings of bits, random ones, and lookalikes."""
