<?xml version="1.0" encoding="UTF-8"?>
<schedule>
  <conference><title>Riverside Talks</title></conference>
  <day index="1" date="2027-07-09" start="2027-07-09T09:00:00+02:00">
    <room name="Big Top">
      <event id="1" guid="0b6f1d0e-6a53-4c0a-9c55-000000000001">
        <date>2027-07-09T10:00:00+02:00</date><start>10:00</start><duration>00:45</duration>
        <room>Big Top</room><title>Opening</title>
      </event>
      <event id="2" guid="0b6f1d0e-6a53-4c0a-9c55-000000000002">
        <date>2027-07-09T23:30:00+02:00</date><start>23:30</start><duration>01:00</duration>
        <room>Big Top</room><title>Stars &amp; satellites</title>
      </event>
    </room>
    <room name="Café Zoë">
      <event id="3" guid="0b6f1d0e-6a53-4c0a-9c55-000000000003">
        <date>2027-07-09T14:00:00+02:00</date><start>14:00</start><duration>02:00</duration>
        <room>Café Zoë</room><title>Mend your tent</title>
      </event>
    </room>
  </day>
</schedule>
