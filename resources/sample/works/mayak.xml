<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Маякъ</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="mayak" type="poem">
<pb n="3"/>
<head>Маякъ</head>
<epigraph>
<p><foreign xml:lang="la">Lux manet, navis transit.</foreign><ref type="note" target="PRISTAN/commentary#c1">1</ref></p>
<bibl>Надпись надъ дверью</bibl>
</epigraph>
<lg>
<l>Когда надъ озеромъ стемнѣетъ</l>
<l rend="indent1">И смолкнетъ дальній перевозъ,</l>
<l>Одно окно во мглѣ желтѣетъ</l>
<l rend="indent1">За рядомъ вымокшихъ березъ.</l>
</lg>
<lg>
<l>Тамъ старый сторожъ<ref type="note" target="PRISTAN/commentary#c2">2</ref> лампу правитъ,</l>
<l rend="indent1">Стекло суконкою протретъ</l>
<l>И на ночь у порога ставитъ</l>
<l rend="indent1">Весло — тому, кто добредетъ.</l>
</lg>
<lg>
<l>Ему не пишутъ и не платятъ,</l>
<l rend="indent1">Давно суда идутъ не тутъ;</l>
<l>Но масла до разсвѣта хватитъ,</l>
<l rend="indent1">А тамъ — <hi rend="spaced">авось</hi> и подвезутъ.</l>
</lg>
<closer><dateline><date when="1910-10">Октябрь 1910</date></dateline></closer>
</div>
</body>
</text>
</TEI>
