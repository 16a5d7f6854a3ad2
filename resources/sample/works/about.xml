<?xml version="1.0" encoding="UTF-8"?>
<TEI xmlns="http://www.tei-c.org/ns/1.0">
<teiHeader><fileDesc>
<titleStmt><title>Об этом образце</title></titleStmt>
<publicationStmt><p/></publicationStmt><sourceDesc><p/></sourceDesc>
</fileDesc></teiHeader>
<text xml:lang="ru">
<body>
<div xml:id="about">
<head>Об этом образце</head>
<p>Альманаха «Поздняя пристань» никогда не было. Его тексты, авторы, город и типография <hi rend="bold">вымышлены</hi>: всё это написано для того, чтобы показать, как Извод ведёт книгу от скана до издания.</p>
<p>Здесь есть <ref target="PRISTAN/mayak PRISTAN/ledohod">стихи</ref>, <ref target="PRISTAN/pereprava">рассказ</ref> с примечаниями и <ref target="PRISTAN/commentary">комментарий</ref>. Произведения стоят на разных этапах работы, а в одном нарочно оставлена ошибка разметки.</p>
<p xml:lang="en">This almanac never existed. Its texts, authors, town and printer are invented, to show how Izvod takes a book from a scan to an edition.</p>
</div>
</body>
</text>
</TEI>
