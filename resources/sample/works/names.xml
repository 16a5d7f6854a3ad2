<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Указатель имён</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="names" type="index">
<pb n="23"/>
<head>Указатель имён</head>
<p>Все названные здесь лица вымышлены.</p>
<list type="index">
<item xml:id="evsey"><persName>Евсей</persName>, сторож маяка — <ref target="PRISTAN#page=3">3</ref>, <ref target="PRISTAN#page=9">9</ref></item>
<item xml:id="lukich"><persName>Лукич</persName>, паромщик — <ref target="PRISTAN#page=7">7</ref>, <ref target="PRISTAN#page=8">8</ref></item>
<item xml:id="shtral"><persName>Штраль</persName>, землемер — <ref target="PRISTAN#page=7">7</ref>, <ref target="PRISTAN#page=9">9</ref></item>
</list>
</div>
</body>
</text>
</TEI>
